"""The analyst's pages: fitting, output analysis, screening and the record."""
