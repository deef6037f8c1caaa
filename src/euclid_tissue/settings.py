"""Every setting, with its default and its limits."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

# Ten times the default grid is 200,000 terms. The matrix of this many is 240 MB per test.
MAX_EXPONENTS = 500_000

Weights = Literal["auto", "paper", "balanced"] | dict[str, Annotated[float, Field(gt=0)]]
Plates = Literal["sliding", "bonded"]
# Snakemake's `--config` hands over `null` as text.
Nullable = BeforeValidator(lambda value: None if value in ("null", "None", "") else value)

Quantity = Literal[
    "time",
    "displacement",
    "gap",
    "stretch",
    "strain",
    "true_strain",
    "force",
    "stress",
    "true_stress",
    "angle",
    "twist",
    "torque",
    "normalized_torque",
    "shear",
    "shear_stress",
]


class Section(BaseModel):
    """Frozen, and strict about names. A field's description is its comment in `config.yaml`."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class ReadingSettings(Section):
    columns: dict[Quantity, str] = Field({}, description="Name columns outright, as {force: Fz}")
    units: dict[Quantity, str] = Field({}, description="Name units outright, as {force: mN}")
    compression: Literal["auto", "negative", "positive"] = Field(
        "auto", description="Sign of compression in the files: auto, negative or positive"
    )
    decimal: Literal["auto", "point", "comma"] = Field(
        "auto", description="Decimal mark: auto, point or comma"
    )
    encoding: Annotated[str | None, Nullable] = Field(
        None, description="Code page of files that are not Unicode"
    )


class PublishedSettings(Section):
    all_specimens: bool = Field(False, description="Run all 182 specimens, not the paper's 81")
    folder: str = Field("downloads", description="Where the download is kept and unpacked")
    archive: Annotated[str | None, Nullable] = Field(
        None, description="Path of HBE_Data.zip, if you have it already"
    )
    url: str = Field(
        "https://zenodo.org/api/records/8095559/files/{file}/content",
        description="Address of the record's files, or of a mirror",
    )
    archive_md5: str = Field(
        "fef23ea6291afd10bb668f763d25863f", description="Checksum of HBE_Data.zip"
    )
    lookup_md5: str = Field(
        "6e180a041c7514d032f231fdb27deb82", description="Checksum of sample_lookup.xlsx"
    )


class CardSettings(Section):
    unit: Literal["Pa", "kPa", "MPa"] = Field("Pa", description="Stress unit: Pa, kPa or MPa")
    poisson_ratio: float = Field(0.4999, ge=0.4, lt=0.5, description="Sets the bulk modulus")


class BondedSettings(Section):
    cells: int = Field(16, ge=4, le=64, description="Quads along each side of the mesh")
    bulk_ratio: float = Field(
        5000.0, ge=100, le=1e6, description="Bulk modulus over the initial shear modulus"
    )
    alpha_limit: float = Field(42.0, ge=6, le=60, description="Largest |α| of the table")
    alpha_step: float = Field(4.0, ge=1, le=12, description="Distance between its exponents")
    aspects: tuple[Annotated[float, Field(ge=0.2, le=3)], ...] = Field(
        (0.4, 0.6, 0.8, 1.0, 1.3, 1.6), min_length=2, description="Its values of r/h, rising"
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if list(self.aspects) != sorted(set(self.aspects)):
            raise ValueError("aspects must rise")
        return self


class PreprocessSettings(Section):
    points: int = Field(60, ge=10, le=1000, description="Evenly spaced points per prepared curve")
    moving_average: float = Field(
        0.015, ge=0, le=0.25, description="Window, as a share of a branch's range; 0 is off"
    )
    low_pass: float = Field(
        20.0, ge=0, le=500, description="Cut-off, in waves per branch's range; 0 is off"
    )
    tare: bool = Field(False, description="Subtract the signal at zero strain from each curve")


class LibrarySettings(Section):
    polynomial_degree: int = Field(3, ge=0, le=6, description="Highest i + j of the cij terms")
    logarithmic: bool = Field(True, description="Offer the term log(I2/3)")
    alpha_min: float = Field(-100.0, ge=-200, description="Lowest Ogden exponent")
    alpha_max: float = Field(100.0, le=200, description="Highest Ogden exponent")
    alpha_step: float = Field(0.01, ge=1e-6, description="Distance between Ogden exponents")

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        count = (self.alpha_max - self.alpha_min) / self.alpha_step
        if not 2 <= count <= MAX_EXPONENTS:
            raise ValueError(
                f"alpha_min, alpha_max and alpha_step give {count:,.0f} exponents; "
                f"2 to {MAX_EXPONENTS:,} are supported"
            )
        return self


class LassoSettings(Section):
    solver: Literal["active_set", "coordinate_descent"] = Field(
        "active_set", description="active_set (exact) or coordinate_descent (the paper's)"
    )
    penalty_min: float = Field(0.01, gt=0, description="Smallest penalty λp")
    penalty_max: float = Field(100.0, gt=0, description="Largest penalty λp")
    penalties: int = Field(41, ge=2, le=1000, description="Number of log-spaced penalties")
    penalties_per_job: int = Field(1, ge=1, description="Penalties solved by one workflow job")
    max_iter: int = Field(10000, ge=1, description="Sweeps allowed to coordinate_descent")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.penalty_min >= self.penalty_max:
            raise ValueError("penalty_min must be below penalty_max")
        return self


class ParetoSettings(Section):
    ratio: float = Field(
        0.02, ge=0, lt=1, description="Misfit accepted for sparsity, as a share of the MSE's range"
    )


class ClusterSettings(Section):
    threshold: float = Field(0.01, ge=0, description="Smallest standardized coefficient kept")
    distance: int = Field(1, ge=1, description="DBSCAN distance, in steps of the exponent grid")


class UncertaintySettings(Section):
    draws: int = Field(
        200, ge=0, le=100_000, description="Resamples for intervals and bands; 0 is off"
    )
    form_draws: int = Field(
        0, ge=0, le=10_000, description="Whole discoveries on resampled curves, to count forms"
    )
    level: float = Field(0.95, ge=0.5, le=0.999, description="Coverage of intervals and bands")

    @model_validator(mode="after")
    def _check_draws(self) -> Self:
        if 0 < self.draws < (needed := round(2 / (1 - self.level))):
            raise ValueError(f"a level of {self.level} needs at least {needed} draws")
        return self


# The settings that can change a law, and are recorded with it.
PREPARATION = ("cycle", "reading", "preprocess")
DISCOVERY = (
    *("seed", "weights", "refine", "term_count"),
    *("library", "lasso", "pareto", "cluster", "uncertainty"),
)


class Settings(Section):
    """All settings. Unknown names are refused."""

    format_version: int = Field(1, ge=1, le=1, description="Version of this file's format")
    data: str = Field(
        "default", min_length=1, description="A folder of specimens, `published` or `default`"
    )
    results: str = Field("results", min_length=1, description="Folder for all outputs")
    strict: bool = Field(False, description="Stop the study when a specimen fails")
    seed: int = Field(0, ge=0, description="Seed of the simulated data and of the resampling")
    cycle: int = Field(3, ge=1, description="The loading cycle to fit")
    weights: Weights = Field(
        "auto", description="auto, paper, balanced, or as {uniaxial: 0.3, torsion: 1}"
    )
    plates: Plates = Field("sliding", description="sliding (the paper's) or bonded (glued)")
    refine: bool = Field(True, description="Refine the law; false gives the paper's steps alone")
    term_count: Annotated[Annotated[int, Field(ge=1, le=3)] | None, Nullable] = Field(
        None, description="Take the best law of 1, 2 or 3 terms, not the Pareto choice"
    )
    group_by: Annotated[str | None, Nullable] = Field(
        "region", description="Column of specimens.csv whose groups each get one law"
    )
    cache_mb: int = Field(300, ge=0, description="Size of the matrix cache kept after a study")
    pdf_figures: bool = Field(False, description="Write each figure as PDF too")
    reading: ReadingSettings = Field(ReadingSettings(), description="Reading files")
    published: PublishedSettings = Field(PublishedSettings(), description="The measured dataset")
    preprocess: PreprocessSettings = Field(PreprocessSettings(), description="Preparing curves")
    library: LibrarySettings = Field(LibrarySettings(), description="Candidate terms")
    lasso: LassoSettings = Field(LassoSettings(), description="Sparse regression")
    pareto: ParetoSettings = Field(ParetoSettings(), description="Choosing a penalty")
    cluster: ClusterSettings = Field(ClusterSettings(), description="Merging exponents")
    uncertainty: UncertaintySettings = Field(UncertaintySettings(), description="Resampling")
    cards: CardSettings = Field(CardSettings(), description="Material cards")
    bonded: BondedSettings = Field(BondedSettings(), description="The model for glued plates")
