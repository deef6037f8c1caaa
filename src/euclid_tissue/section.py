"""The base of every group of settings."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Frozen, and strict about names. A field's description is its comment in `config.yaml`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
