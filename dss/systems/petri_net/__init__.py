"""Petri nets: typed nets of activities and resources, and ordinary stochastic nets."""

from dss.models.petri_net.model import PetriNet

__all__ = ["PetriNet"]
