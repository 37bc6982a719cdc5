"""Documents for drivers, suppliers and carriers: load sheets, pick-up notices and the booking list. No prices."""
