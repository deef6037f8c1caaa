"""Settings that overrule what the reader would conclude from a file."""

from pydantic import Field

from euclid_tissue.section import Section


class ReadingSettings(Section):
    columns: dict[str, str] = Field({}, description="Name columns outright, as {force: Fz}")
    units: dict[str, str] = Field({}, description="Name units outright, as {force: mN}")


class PublishedSettings(Section):
    all_specimens: bool = Field(False, description="Run all 182 specimens, not the paper's 81")
    archive: str | None = Field(None, description="Path of HBE_Data.zip, if you have it already")
