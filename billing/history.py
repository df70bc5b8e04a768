"""What a run writes is left out: a draft is only a result, and an issued invoice never changes."""

from billing import models
from core.history import track
from core.models import Party

track(Party, models.Contract, models.Booking, models.ConnectionCharge, models.StorageFacility, models.HoldLimits)
track(
    models.BalancingDay,
    models.Charge,
    models.ContractTerms,
    models.Curtailment,
    models.TaxException,
    models.ZoneOfftake,
    part_of="contract",
)
track(models.AccountSettings, models.AverageConsumption, models.StandingText)
track(models.Block)
track(models.InstalmentPlan, leave_out=("uuid", "printed_data", "items", "is_for_monthly_invoices"))
track(models.BookedEnergy, models.Outage, models.Overrun, part_of="booking")
track(models.StorageAccount, part_of="facility")
track(models.Mandate)
track(models.Refund, leave_out=("payment", "payment_evidence", "return_payment", "return_evidence"))
track(models.Payment, leave_out=("unassigned",), is_added_later=True)
track(models.NumberSeries, leave_out=("last_number",), is_added_later=True)
