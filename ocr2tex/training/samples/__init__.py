"""Turns known writing into what each network trains on."""
