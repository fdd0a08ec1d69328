"""Any source to upright pixels."""
