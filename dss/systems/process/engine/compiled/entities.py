"""Making and discarding entities."""

from dss.models.compiling import inlined
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled.records import ask_for_upkeep
from dss.systems.process.engine.compiled.state import DORMANT, State
from dss.systems.process.engine.tables import Row


@inlined
def create(s: State, like: int) -> Row:
    """A new entity, with the attributes of the entity `like`, or with their first values if that is `NONE`."""
    clock, entities, attributes = s.clock[0], s.entities, s.attributes
    index = clock.free
    if index == NONE:
        index = clock.allocated
        clock.allocated += 1
    else:
        clock.free = entities[index].next
    clock.live += 1
    if clock.live + clock.spare > clock.entity_room:
        ask_for_upkeep(clock)
    entity = entities[index]
    entity.index = entity.original = index
    entity.step = entity.next = entity.members = entity.using = entity.keeping = entity.queue = entity.failure = NONE
    entity.piece = entity.piece_count = entity.pieces = entity.gathered = entity.outcome = entity.open = (
        entity.visited
    ) = 0
    entity.admitted = entity.held_up = 0
    entity.arrived, entity.waited = clock.now, 0.0
    for attribute in range(attributes.shape[1]):
        attributes[index + 1, attribute] = attributes[like + 1, attribute]
    return entity


@inlined
def discard(clock: Row, entity: Row) -> None:
    """Free an entity's row for another."""
    entity.phase, entity.next, clock.free = DORMANT, clock.free, entity.index
    clock.live -= 1
