"""Settings of the model for glued plates."""

from euclid_tissue.section import Section


class BondedSettings(Section):
    pass
