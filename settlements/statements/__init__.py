"""An operator's yearly statement of its payments with other operators."""
