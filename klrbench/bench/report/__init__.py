"""From records to the report's tables and figures."""
