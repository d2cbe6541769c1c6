"""The page and the workbook for a client, from the models that a modeller chose."""
