"""One module for each format in which vocabularies come and go."""
