"""The map of suppliers and routes. It is drawn from files on this computer, and asks no service for anything."""
