"""Everything that needs torch. A saved decoder never imports this."""
