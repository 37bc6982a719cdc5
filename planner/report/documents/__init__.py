"""Documents for drivers, suppliers and hauliers: load sheets, pick-up notices and the booking list. No prices."""
