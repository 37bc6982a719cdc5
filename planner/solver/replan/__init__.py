"""Planning again with few changes to an earlier plan. It uses `search` as a black box, with held trips as bookings."""
