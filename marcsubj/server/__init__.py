"""The web application: pages and APIs over the library."""
