"""Everything that prices a day, as plain values. It needs no Django; `tariffs.loading` fills it."""

from tariffs.book.tariff_book import Band, Item, LevyKind, LevyRule, PriceList, TariffBook, Vat

__all__ = ["Band", "Item", "LevyKind", "LevyRule", "PriceList", "TariffBook", "Vat"]
