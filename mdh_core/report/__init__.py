"""An analysis in forms that leave the program: tables, a report, a script, a saved file and a link."""
