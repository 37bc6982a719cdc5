"""The documents' words and dates, in English or in Persian."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.report.formatting import isolated
from planner.report.language import is_persian

PERSIAN = {
    **dict(zip(WEEKDAYS, ("دوشنبه", "سه‌شنبه", "چهارشنبه", "پنجشنبه", "جمعه", "شنبه", "یکشنبه"), strict=True)),
    "Day {}": "روز {}",
    "{} to {}": "{} تا {}",
    "{} of {}": "{} از {}",
    "Plan of {}": "برنامهٔ {}",
    "Page": "صفحه",
    "of": "از",
    "About": "مشخصات",
    "Case": "پرونده",
    "Plan created": "زمان تهیهٔ برنامه",
    "Days": "بازهٔ زمانی",
    "Note": "یادداشت",
    "Draft. Do not use this document: the plan is not valid.": (
        "پیش‌نویس. از این برگه استفاده نکنید: برنامه معتبر نیست."
    ),
    "draft": "پیش‌نویس",
    "Some characters are printed as □. To print them, install the font {}.": (
        "برخی نویسه‌ها به شکل □ چاپ شده‌اند. برای چاپ آن‌ها قلم {} را نصب کنید."
    ),
    # Columns
    "Trip": "سفر",
    "Trips": "سفرها",
    "Lane": "مسیر",
    "Truck": "کامیون",
    "Departure": "حرکت",
    "Arrival": "رسیدن به کارخانه",
    "Date": "تاریخ",
    "Stop": "توقف",
    "Stops": "توقف‌ها",
    "Stops, in order": "توقف‌ها به ترتیب",
    "Supplier": "تأمین‌کننده",
    "Part": "قطعه",
    "Description": "شرح",
    "Packs": "بسته",
    "Units": "تعداد",
    "Weight (kg)": "وزن (کیلوگرم)",
    "Volume (m³)": "حجم (مترمکعب)",
    "Loading metres": "متر بارگیری",
    "Booked": "رزرو شده",
    "Change": "تغییر",
    "yes": "بله",
    "Address": "نشانی",
    "Contact": "تماس",
    "Hours": "ساعت کار",
    "Distance": "مسافت",
    "Distance (km)": "مسافت (کیلومتر)",
    "{} km": "{} کیلومتر",
    "Deliver to {}": "تحویل به {}",
    "Pick-up point": "محل بارگیری",
    # Groupage
    "Groupage booking list": "فهرست رزرو خرده‌بار",
    "groupage booking list": "فهرست رزرو خرده‌بار",
    "Consignments": "محموله‌ها",
    "Service": "خدمت حمل",
    "Chargeable weight": "وزن محاسباتی",
    "Chargeable weight (kg)": "وزن محاسباتی (کیلوگرم)",
    "Tariff band, from (kg)": "ردهٔ تعرفه، از (کیلوگرم)",
    # Load sheets
    "Load sheet": "برگهٔ بارگیری",
    "load sheets": "برگه‌های بارگیری",
    "Trip {}": "سفر {}",
    "Stop {}": "توقف {}",
    "Packs: {}": "{} بسته",
    "{} kg": "{} کیلوگرم",
    "kg": "کیلوگرم",
    "m³": "مترمکعب",
    "Stack numbers": "شمارهٔ ستون‌ها",
    "Loaded": "بار شد",
    "Floor area": "سطح کف",
    "Weight": "وزن",
    "Volume": "حجم",
    "Kingpin": "کینگ‌پین",
    "Front axle": "محور جلو",
    "Rear axle": "محور عقب",
    "Rear door": "در عقب",
    "Secure": "مهار",
    "{} of {} loading metres": "{} از {} متر بارگیری",
    "After loading: {}, {}": "پس از بارگیری: {}، {}",
    "{}, at stop {}": "{} در توقف {}",
    "Axle loads are for the cargo only. A negative value means that the cargo lifts that axle.": (
        "بار محورها فقط وزن محموله است. عدد منفی یعنی محموله از وزن روی آن محور کم می‌کند."
    ),
    "Side balance": "تعادل عرضی",
    "left {} %, right {} %": "چپ {}٪، راست {}٪",
    "Secure the load.": "بار را مهار کنید.",
    "Stack {} can slide {} mm forward. Block or strap it at the red line.": (
        "ستون {} ممکن است {} میلی‌متر به جلو بلغزد. آن را در محل خط قرمز با مانع یا تسمه مهار کنید."
    ),
    "Stacks {} can slide up to {} mm forward. Block or strap them at the red lines.": (
        "ستون‌های {} ممکن است تا {} میلی‌متر به جلو بلغزند. آن‌ها را در محل خط‌های قرمز با مانع یا تسمه مهار کنید."
    ),
    "The load is not balanced.": "بار متعادل نیست.",
    "{} of the weight is on the left side. Move it towards the centre, or warn the driver.": (
        "{} از وزن در سمت چپ است. بار را به سمت وسط ببرید یا به راننده هشدار دهید."
    ),
    "{} of the weight is on the right side. Move it towards the centre, or warn the driver.": (
        "{} از وزن در سمت راست است. بار را به سمت وسط ببرید یا به راننده هشدار دهید."
    ),
    "No floor plan was found for this load.": "برای این بار نقشهٔ چیدمانی پیدا نشد.",
    "Large number: stack number. ×2: packs in the stack. Dark circle: stop number.": (
        "عدد درشت: شمارهٔ ستون. عدد کنار ×: تعداد بسته‌های ستون. دایرهٔ تیره: شمارهٔ توقف."
    ),
    "Mixed stacks, from the bottom up": "ستون‌های ترکیبی، از پایین به بالا",
    "Driver": "راننده",
    "Number plate": "شمارهٔ پلاک",
    "Received at the plant": "تحویل‌گیرنده در کارخانه",
    # Notices and the booking list
    "Pick-up notice": "اعلامیهٔ جمع‌آوری بار",
    "pick-up notice": "اعلامیهٔ جمع‌آوری",
    "pick-up notices": "اعلامیه‌های جمع‌آوری",
    "Pick-ups": "نوبت‌های جمع‌آوری",
    "Please have these goods ready on the morning of each date.": (
        "لطفاً این کالاها را صبح هر یک از تاریخ‌های زیر آمادهٔ بارگیری کنید."
    ),
    "This replaces the earlier document for these days. Changes are marked.": (
        "این برگه جایگزین برگهٔ پیشین این روزهاست. تغییرها مشخص شده‌اند."
    ),
    "Nothing has changed since the earlier plan.": "نسبت به برنامهٔ پیشین تغییری نکرده است.",
    "Booking list": "فهرست رزرو کامیون",
    "booking list": "فهرست رزرو",
    "New": "جدید",
    "Cancelled": "لغو شد",
    "Moved from {}": "از {} جابه‌جا شد",
    "Moved to {}": "به {} جابه‌جا شد",
    "Was {}": "قبلاً {}",
    "Load changed": "بار تغییر کرد",
    "Stops changed": "توقف‌ها تغییر کرد",
}


@dataclass(frozen=True)
class Wording:
    """Translates into the language of a case. Call it with the English text and the values for its {} places."""

    case: Case

    @cached_property
    def is_persian(self) -> bool:
        return is_persian(self.case)

    def __call__(self, words: str, *values: object) -> str:
        text = PERSIAN[words] if self.is_persian else words
        return text.format(*(self.fenced(str(value)) for value in values)) if values else text

    def fenced(self, text: str) -> str:
        """Returns the text marked so that it keeps its writing direction inside a line of the other direction."""
        return f"\u2068{text}\u2069" if self.is_persian and text else isolated(text)

    def day(self, day: int) -> str:
        date = self.case.date_of(day)
        if date is None:
            return self("Day {}", day)
        return f"{self(WEEKDAYS[date.weekday()])} {self.fenced(date_text(date, self.case.date_calendar))}"

    def moment(self, when: dt.datetime) -> str:
        return f"{date_text(when.date(), self.case.date_calendar)} {when:%H:%M}"
