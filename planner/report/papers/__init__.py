"""Papers that go to other people: load sheets, pick-up notices and the booking list. None shows a price."""
