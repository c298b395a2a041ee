"""Templates, styles and scripts of the browser pages."""
