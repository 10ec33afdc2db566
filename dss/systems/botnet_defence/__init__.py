"""An illustrative comparison of botnet defences, in counts and rates only."""

from dss.systems.botnet_defence.model import BotnetDefence

__all__ = ["BotnetDefence"]
