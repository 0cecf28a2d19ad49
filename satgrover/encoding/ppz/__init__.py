"""Guides after Paturi, Pudlák and Zane (PPZ): the register holds coins for unforced variables."""
