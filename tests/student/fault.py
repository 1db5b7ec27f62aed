"""How the student gives up."""


class Fault(AssertionError):
    """The pages do not say enough, or say something wrong."""


def only(things, what):
    things = list(things)
    if len(things) != 1:
        raise Fault(f"{what}: found {len(things) or 'none'}")
    return things[0]
