"""`rdt app`: the worksheets as forms, on this computer only."""
