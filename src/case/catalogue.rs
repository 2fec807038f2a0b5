//! Every key, with its form and meaning. The JSON Schema is written from this, and the tests fail if a reader asks
//! for a key that is not here, or if none asks for one that is.

use std::sync::LazyLock;

use super::words::{self, Words};

#[derive(Clone)]
pub(super) struct Key {
    pub name: &'static str,
    pub form: Form,
    pub meaning: &'static str,
    /// Whatever the table's other keys are.
    pub is_required: bool,
}

#[derive(Clone)]
pub(super) enum Form {
    Any,
    Flag,
    Number,
    Positive,
    NonNegative,
    /// Above 0 and below 1.
    Fraction,
    Degrees,
    Count,
    Text,
    Word(Vec<&'static str>),
    /// One for each axis.
    Vector(Box<Form>),
    List(Box<Form>),
    Table(Vec<Key>),
    /// A table whose keys the user names.
    Named(Box<Form>),
    Either(Vec<Form>),
}

use Form::{Count, Degrees, Either, Flag, Fraction, Named, NonNegative, Number, Positive, Table, Text};

pub(super) static CASE: LazyLock<Form> = LazyLock::new(|| {
    let solid = Table([region(), surface()].concat());
    let own_velocity = key("velocity", vector(formula()), "Its velocity at the start (that of the fluid around it)");
    let body = || Table([region(), vec![own_velocity.clone()]].concat());
    Table(vec![
        key("title", Text, "One line, shown in lists and reports"),
        required("domain", domain(), "The box and its grid"),
        required("liquid", fluid(), "The fluid that contact angles are measured through"),
        key("ambient", fluid(), "A gas or a second liquid. Without it the run is single-phase"),
        key("interface", interface(), "Between the liquid and the ambient"),
        key("wetting", Table(surface()), "Defaults for every wall and solid"),
        key("boundary", faces(), "The faces of the box; walls by default"),
        key("solid", list(solid), "Solids, which are united"),
        key("drop", list(body()), "Regions that start as liquid"),
        key("bubble", list(body()), "Regions that start as ambient, applied after the drops"),
        key("initial", start(), "The starting state"),
        key("scalar", list(scalar()), "Passive fields, such as a temperature or a solute"),
        key("time", time(), "When to stop: give `end`, `steps` or both, unless there are stages"),
        key("stage", list(stage()), "Parts of the run, each with its own settings and its own end"),
        key("solver", numerics(), "The numerical method"),
        key("output", output(), "What is written, and how often"),
    ])
});

impl Form {
    /// Its keys, if it can be a table.
    pub fn keys(&self) -> &[Key] {
        match self {
            Table(keys) => keys,
            Either(forms) => forms.iter().map(Self::keys).find(|keys| !keys.is_empty()).unwrap_or_default(),
            _ => &[],
        }
    }

    /// The form of what a dotted key names in this one.
    pub fn at(&self, path: &str) -> Option<&Self> {
        path.split('.').filter(|part| !part.is_empty()).try_fold(self, Self::part)
    }

    fn part(&self, part: &str) -> Option<&Self> {
        match self {
            Table(keys) => keys.iter().find(|key| key.name == part).map(|key| &key.form),
            Self::List(item) | Self::Vector(item) | Named(item) => Some(item),
            Either(forms) => forms.iter().find_map(|form| form.part(part)),
            _ => None,
        }
    }
}

fn domain() -> Form {
    Table(vec![
        required("size", vector(Positive), "The extent along each axis: two numbers for a planar case, or three"),
        required("cells", vector(Count), "The cell counts. Cells must be cubes"),
        key("axisymmetric", Flag, "Turns a planar grid about x = 0, so that x is the radius and y the axis (false)"),
        key("origin", vector(Number), "The lowest corner (zero)"),
        key("gravity", vector(formula()), "An acceleration; numbers, or formulas in t (zero)"),
        key("body_force", vector(formula()), "A force per volume, as from a mean pressure gradient; may have t (zero)"),
    ])
}

fn fluid() -> Form {
    Table(vec![required("density", Positive, "Mass per volume"), required("viscosity", Positive, "Dynamic viscosity")])
}

fn interface() -> Form {
    Table(vec![
        required("tension", Positive, "Surface tension"),
        key("thickness", Positive, "The interface's ε, as a length (0.9 cells if it is thin, else 1.25)"),
        key("mobility", Positive, "The Cahn-Hilliard mobility (chosen from the case)"),
        key("preserve_volume", Flag, "Keeps small drops from dissolving (true in the default scheme)"),
        key(
            "viscosity_mean",
            word(words::MEANS),
            "How viscosity crosses the interface (sharp if it is thin, else linear)",
        ),
        key("free_energy", word(words::ENERGIES), "The double well (quartic)"),
    ])
}

fn surface() -> Vec<Key> {
    let angle = || Either(vec![Degrees, Text]);
    let condition = Table(vec![
        key("value", formula(), "The scalar at the surface or, with `transfer`, beyond it"),
        key("flux", formula(), "What enters the fluid, per area and time"),
        key("transfer", NonNegative, "The flux into the fluid is this times (`value` − the scalar at the wall)"),
    ]);
    vec![
        key("contact_angle", angle(), "In degrees, through the liquid; a number or a formula, which may have t (90)"),
        key("advancing_angle", angle(), "The contact line advances only above this angle"),
        key("receding_angle", angle(), "The contact line recedes only below this angle"),
        key("slip_length", NonNegative, "Navier slip length (0)"),
        key("friction", NonNegative, "Contact-line friction, in units of viscosity (0)"),
        key("velocity", vector(formula()), "Of a surface along itself (zero), or of an inlet's flow; may have t"),
        key("scalars", Named(condition.into()), "The condition for each scalar, by its name (no flux)"),
    ]
}

/// Whether it is one of those that a wall or a solid takes for its surface.
pub(super) fn is_surface_key(name: &str) -> bool {
    surface().iter().any(|key| key.name == name)
}

fn faces() -> Form {
    let own = vec![
        key("type", word(words::FACE_KINDS), "The kind of face (wall)"),
        key("flow_rate", formula(), "Of an inlet: a volume per time into the box, per depth if planar; may have t"),
        key("value", formula(), "Of a pressure face: the static pressure; may have t (0)"),
        key(
            "fluid",
            Either(vec![word(words::PHASES), Text]),
            "What enters, or a formula that is positive where the liquid does (liquid at an inlet, else ambient)",
        ),
        key("passes", word(words::PHASES), "Makes a pressure face a porous plate, which only this fluid crosses"),
    ];
    let face = Either(vec![word(words::FACE_KINDS), Table([own, surface()].concat())]);
    let meanings = ["Both faces across this axis", "The face at the low end", "The face at the high end"];
    let names = words::FACE_KEYS.into_iter().flat_map(|names| names.into_iter().zip(meanings));
    Table(names.map(|(name, meaning)| key(name, face.clone(), meaning)).collect())
}

fn region() -> Vec<Key> {
    let range = |axis| key(axis, list(NonNegative), "[from, to], counted from 0, with `to` left out");
    let crop = Either(vec![Table(["x", "y", "z"].map(range).into()), list(list(NonNegative))]);
    let axis = Form::Word(vec!["x", "y", "z"]);
    let mirror = Either(vec![axis.clone(), list(axis)]);
    let stored = Either(vec![Number, Flag]);
    let inside = Either(vec![Form::Word(vec!["dark", "light"]), stored.clone(), list(stored)]);
    vec![
        required("shape", word(words::SHAPE_KINDS), "The kind of shape"),
        key("invert", Flag, "Swaps inside and outside (false)"),
        key("center", vector(Number), "Of a sphere, box or cylinder"),
        key("radius", Positive, "Of a sphere or cylinder"),
        key("point", vector(Number), "On a plane"),
        key("normal", vector(Number), "Of a plane; it points out of the shape"),
        key("size", vector(Positive), "Of a box"),
        key("rotate", Either(vec![Number, list(Number)]), "In degrees: one angle in a plane; about x, y, then z in 3D"),
        key("axis", vector(Number), "The direction of a cylinder"),
        key("length", Positive, "Of a cylinder (endless)"),
        key("distance", formula(), "A formula in x, y and z that is negative inside"),
        key("path", Text, "A mesh, an image, or a folder or pattern of slices, relative to the case file"),
        key(
            "scale",
            Either(vec![Positive, vector(Positive)]),
            "Of a height map's values (1), or of a mesh, applied first (1; for 3MF, its unit in metres)",
        ),
        key("translate", vector(Number), "Of a mesh, applied last (zero)"),
        key("inside", inside, "Of an image: dark, light, or a list of stored values"),
        key("threshold", Number, "Of an image: the stored value that parts dark from light (found from the image)"),
        key("mirror", mirror, "The axes along which an image is followed by its mirror image (none)"),
        key("crop", crop, "The part of an image to keep (all)"),
        key("dimensions", vector(Count), "Of a RAW file or a list in text: the voxels along x, y and z"),
        key("dtype", Text, "Of a RAW file: a type such as u8, u16, i16, u16be or f32 (u8)"),
        key("offset", NonNegative, "Of a RAW file: the bytes to skip at its start (0)"),
    ]
}

fn start() -> Form {
    let drained = Table(vec![
        required("saturation", NonNegative, "The liquid's share of the pores, from 0 to 1"),
        key("fluid", word(words::PHASES), "What fills the widest pores (liquid)"),
        key("from", word(words::FACES), "The face that it must reach them from (none)"),
    ]);
    let file = Table(vec![required("path", Text, "An array or a scan, with a value for each cell")]);
    let files = Table(vec![required("path", vector(Text), "For each axis, an array with a value for each cell")]);
    Table(vec![
        key("drained", drained, "One fluid in the widest pores, by morphological opening, in place of regions"),
        key("fill", word(words::PHASES), "What lies outside drops and bubbles (ambient)"),
        key("phase", Either(vec![formula(), file]), "C, +1 in the liquid and −1 in the ambient, in place of regions"),
        key("velocity", Either(vec![vector(formula()), files]), "A number, a formula or a file for each axis (zero)"),
    ])
}

fn scalar() -> Form {
    Table(vec![
        required("name", Text, "A letter, then letters, digits or _"),
        required("diffusivity", NonNegative, "An area per time"),
        key("initial", formula(), "A number or a formula (0)"),
    ])
}

fn time() -> Form {
    Table(vec![
        key("end", Positive, "Stop at this time"),
        key("steps", Count, "Stop after this many steps"),
        key("step", Positive, "A fixed time step (chosen and adapted)"),
        key("steady", Fraction, "Also stop once the fields are estimated to be this close to their steady state"),
    ])
}

fn stage() -> Form {
    Table(vec![
        key("set", Named(Form::Any.into()), "What changes, with the keys of --set. It holds in later stages too"),
        key("duration", Positive, "End the stage after this much time"),
        key("steady", Fraction, "End the stage this close to a steady state (`time.steady`)"),
        key("until", Named(Number.into()), "End the stage when a column of series.csv crosses its value"),
    ])
}

fn numerics() -> Form {
    Table(vec![
        key("scheme", word(words::SCHEMES), "The time scheme (conservative)"),
        key("walls", word(words::WALLS), "The wall treatment (fitted)"),
        key("pressure", word(words::PRESSURES), "The pressure solver (auto)"),
        key(
            "tolerance",
            Fraction,
            "Of the pressure's residual; its root also sets the viscous solve's (5e-4 in f32, 1e-6 in f64)",
        ),
        key("flow", Flag, "false keeps the initial velocity, and solves only for the phase and the scalars (true)"),
    ])
}

fn output() -> Form {
    let interval = || Either(vec![Positive, Flag]);
    Table(vec![
        key("series", interval(), "The simulated time between rows of series.csv, or false (200 rows)"),
        key("fields", interval(), "The simulated time between VTK files, or false (first and last)"),
        key("frames", interval(), "The simulated time between pictures, or false (50 pictures)"),
        key("checkpoint", interval(), "Wall-clock seconds between checkpoints, or false (600, and at the end)"),
        key("mesh", Flag, "Saves the interface as a mesh with each frame (false)"),
        key("probes", list(vector(Number)), "Points whose values go into series.csv"),
        key("view", view(), "What the pictures show"),
        key("camera", camera(), "Where the 3D view is seen from"),
    ])
}

fn view() -> Form {
    let plane = Table(["x", "y", "z"].map(|axis| key(axis, Number, "Where the slice crosses this axis")).into());
    let faces = Either(vec![word(words::FACES), list(word(words::FACES))]);
    Table(vec![
        key("color", Text, "phase, speed, pressure or a scalar's name (phase; speed with one fluid)"),
        key("range", list(Number), "The two ends of the colour bar (each frame's own)"),
        key(
            "slice",
            Either(vec![Flag, word(words::AXES), plane]),
            "A slice in place of the 3D view; false revolves an axisymmetric case",
        ),
        key("solid", word(words::STYLES), "How the 3D view draws solids (auto)"),
        key("fluid", word(words::PHASES), "The fluid that the 3D view draws (the one that does not fill the box)"),
        key("mirror", faces, "Symmetry faces beyond which the mirror image is drawn too"),
        key("pixels", Positive, "The longer side of the scene, from 100 to 4,000 (720)"),
    ])
}

fn camera() -> Form {
    Table(vec![
        key("up", word(words::AXES), "The upright axis (that of gravity, or else z; y if axisymmetric)"),
        key("azimuth", Number, "Degrees about the upright axis"),
        key("elevation", Number, "Degrees above the horizon"),
        key("zoom", Positive, "At 1 the whole box fits (1)"),
        key("center", vector(Number), "The point in the middle of the picture (the centre of the box)"),
    ])
}

fn key(name: &'static str, form: Form, meaning: &'static str) -> Key {
    Key { name, form, meaning, is_required: false }
}

fn required(name: &'static str, form: Form, meaning: &'static str) -> Key {
    Key { is_required: true, ..key(name, form, meaning) }
}

fn word<T>(words: &Words<T>) -> Form {
    Form::Word(words.iter().map(|&(word, _)| word).collect())
}

fn formula() -> Form {
    Either(vec![Number, Text])
}

fn vector(component: Form) -> Form {
    Form::Vector(component.into())
}

fn list(item: Form) -> Form {
    Form::List(item.into())
}
