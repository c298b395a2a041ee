"""CNMARC subject-heading assistant and MARC toolkit."""
