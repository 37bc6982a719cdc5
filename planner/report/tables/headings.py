"""Columns' names in words, with their units."""

from __future__ import annotations

_UNITS = {"kg": "kg", "m3": "m³", "mm": "mm"}
_PRICES = ("cost", "stop_cost", "holding_cost", "plant_holding_cost")
_WORDS = {
    "co2_kg": "CO₂ (kg)",
    "loading_m": "Loading metres",
    "front_kg": "Front axle (kg)",
    "rear_kg": "Rear axle (kg)",
    "max_front_kg": "Most on front (kg)",
    "max_rear_kg": "Most on rear (kg)",
    "front_axle_mm": "Front axle at (mm)",
    "rear_axle_mm": "Rear axle at (mm)",
    "max_weight_kg": "Payload (kg)",
    "max_volume_m3": "Usable volume (m³)",
    "max_per_day": "Most a day",
    "max_stops": "Most stops",
    "max_stack": "Most in a stack",
    "max_trucks": "Most trucks",
    "daily_demand": "Demand (units a day)",
    "daily_production": "Production (units a day)",
    "plant_stock": "Plant stock (units)",
    "plant_capacity": "Plant capacity (units)",
    "safety_stock": "Safety stock (units)",
    "stock": "Stock (units)",
    "capacity": "Capacity (units)",
    "pack_size": "Units in a pack",
    "holding_cost": "Holding at supplier",
    "plant_holding_cost": "Holding at plant",
    "min_cover_days": "Least cover (days)",
    "min_final_stock": "Least final stock (units)",
    "lead_time": "Lead time (days)",
}


def heading(name: str, currency: str = "") -> str:
    """'Pack length (mm)' for pack_length_mm."""
    stem, _, last = name.rpartition("_")
    plain = f"{stem} ({_UNITS[last]})" if last in _UNITS else name
    words = _WORDS.get(name) or plain.replace("_", " ").capitalize()
    return f"{words} ({currency})" if currency and name in _PRICES else words
