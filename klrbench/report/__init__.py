"""Records in, tables and figures out. Nothing here fits a model or reads a survey."""
