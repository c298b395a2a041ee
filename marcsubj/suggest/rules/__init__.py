"""The rule book's rules for kinds of document and subject, applied to titles."""
