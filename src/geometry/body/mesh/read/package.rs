//! Gathers what a 3MF file builds, from objects that may use each other across its model parts.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};

use glam::{DAffine3, DVec3};

use super::packed::{self, Archive};
use super::threemf::{self, Instance, Model, Object, Tag, Unit};
use super::{Drawing, MOST_BYTES, MOST_TRIANGLES, too_large, too_many};
use crate::geometry::body::tree::Triangle;

/// Components that nest deeper than this contain themselves.
const MOST_LEVELS: usize = 64;

/// Where slicers say which meshes only cut or mark the part, and their words for those.
const SLICER_SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const SLICER_AIDS: &str = "NegativeVolume ParameterModifier SupportBlocker SupportEnforcer \
                           negative_part modifier_part support_blocker support_enforcer";

struct Package<'a, 'b> {
    archive: &'a mut Archive<'b>,
    /// The place of each entry, under its name as [`key`] gives it.
    places: HashMap<String, usize>,
    unpacked: u64,
}

/// The model parts, by their places in the archive.
struct Assembly<'a> {
    models: &'a HashMap<usize, Model>,
    places: &'a HashMap<String, usize>,
    unit: Unit,
    /// The triangles of each object with its components, and the levels below it.
    sizes: HashMap<(usize, &'a str), (usize, usize)>,
}

pub(super) fn read(archive: &mut Archive, names: &[String]) -> Result<Drawing, String> {
    let mut package = Package { archive, places: names.iter().map(|name| key(name)).zip(0..).collect(), unpacked: 0 };
    package.refuse_aids()?;
    let root = package.root()?;
    let models = package.models(root)?;
    let (unit, build) = (models[&root].unit.unwrap_or(Unit::USUAL), &models[&root].build);
    let mut assembly = Assembly { models: &models, places: &package.places, unit, sizes: HashMap::new() };
    let (count, _) = assembly.size(root, build, 0)?;
    if count == 0 {
        return Err("builds nothing: no item of its `build` has triangles".into());
    }
    let mut triangles = Vec::with_capacity(count);
    assembly.gather(root, build, DAffine3::IDENTITY, &mut triangles)?;
    Ok(Drawing { triangles, format: "3MF".into(), unit: Some(unit) })
}

/// Names of parts are blind to case, and start from the root with or without a slash.
fn key(name: &str) -> String {
    name.replace('\\', "/").replace("%20", " ").trim_start_matches('/').to_lowercase()
}

fn place(places: &HashMap<String, usize>, name: &str) -> Result<usize, String> {
    places.get(&key(name)).copied().ok_or_else(|| format!("is damaged: it lacks its part {name}"))
}

impl Package<'_, '_> {
    fn open(&mut self, place: usize) -> Result<impl BufRead, String> {
        let (stream, length) = packed::open(self.archive, place)?;
        self.unpacked = self.unpacked.saturating_add(length);
        if self.unpacked > MOST_BYTES { Err(too_large()) } else { Ok(BufReader::new(stream.take(length + 1))) }
    }

    /// The values of some attributes, in each tag of a part that need not be there.
    fn attributes(&mut self, name: &str, keys: [&str; 2], mut visit: impl FnMut([String; 2])) -> Result<(), String> {
        let Ok(place) = place(&self.places, name) else { return Ok(()) };
        threemf::tags(self.open(place)?, |tag| {
            if let Tag::Start(tag) = tag {
                visit(keys.map(|key| threemf::text(tag, key).ok().flatten().unwrap_or_default()));
            }
            Ok(())
        })
    }

    fn refuse_aids(&mut self) -> Result<(), String> {
        let mut found = None;
        for name in SLICER_SETTINGS {
            self.attributes(name, ["value", "subtype"], |values| {
                found = found.or(SLICER_AIDS.split(' ').find(|aid| values.iter().any(|value| value == aid)));
            })?;
        }
        found.map_or(Ok(()), |aid| {
            Err(format!("has a slicer's `{aid}`, which would be taken as solid; remove it, or export the part as STL"))
        })
    }

    fn root(&mut self) -> Result<usize, String> {
        let mut name = "3D/3dmodel.model".into();
        self.attributes("_rels/.rels", ["Type", "Target"], |[kind, target]| {
            if kind.ends_with("/3dmodel") {
                name = target;
            }
        })?;
        place(&self.places, &name)
    }

    /// The root and every part that it leads to.
    fn models(&mut self, root: usize) -> Result<HashMap<usize, Model>, String> {
        let (mut models, mut waiting, mut stored) = (HashMap::new(), vec![root], 0);
        while let Some(part) = waiting.pop() {
            if models.contains_key(&part) {
                continue;
            }
            let model = threemf::parse(self.open(part)?)?;
            let instances = model.objects.values().flat_map(|object| &object.components).chain(&model.build);
            for name in instances.filter_map(|instance| instance.part.as_ref()) {
                waiting.push(place(&self.places, name)?);
            }
            stored += model.objects.values().map(|object| object.triangles.len()).sum::<usize>();
            if stored > MOST_TRIANGLES {
                return Err(too_many());
            }
            models.insert(part, model);
        }
        Ok(models)
    }
}

impl<'a> Assembly<'a> {
    /// The object that an instance in `part` uses, and the part that has it.
    fn object(&self, part: usize, instance: &Instance) -> Result<(usize, &'a Object), String> {
        let part = instance.part.as_ref().map_or(Ok(part), |name| place(self.places, name))?;
        let object = self.models[&part].objects.get(&instance.id);
        Ok((part, object.ok_or_else(|| format!("is damaged: it uses object {:.40}, which it lacks", instance.id))?))
    }

    /// Counts triangles and levels without making any, since components multiply each other.
    fn size(&mut self, part: usize, instances: &'a [Instance], level: usize) -> Result<(usize, usize), String> {
        let (mut count, mut levels) = (0, 0);
        for instance in instances {
            let (part, object) = self.object(part, instance)?;
            let known = self.sizes.get(&(part, instance.id.as_str())).copied();
            if level + known.map_or(0, |(_, levels)| levels) >= MOST_LEVELS {
                return Err(format!("has components that contain themselves, or nest over {MOST_LEVELS} deep"));
            }
            let size = known.map_or_else(
                || self.size(part, &object.components, level + 1).map(|(n, below)| (n + object.triangles.len(), below)),
                Ok,
            )?;
            self.sizes.insert((part, &instance.id), size);
            (count, levels) = (count + size.0, levels.max(size.1 + 1));
            if count > MOST_TRIANGLES {
                return Err(too_many());
            }
        }
        Ok((count, levels))
    }

    fn gather(&self, part: usize, uses: &[Instance], outer: DAffine3, out: &mut Vec<Triangle>) -> Result<(), String> {
        let metres = |part| self.models[&part].unit.unwrap_or(self.unit).metres;
        for instance in uses {
            let (inner, object) = self.object(part, instance)?;
            if self.sizes[&(inner, instance.id.as_str())].0 == 0 {
                continue;
            }
            let units = DAffine3::from_scale(DVec3::splat(metres(inner) / metres(part)));
            let transform = outer * instance.transform * units;
            // A mirror image is wound the other way.
            let order = if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
            out.extend(object.triangles.iter().map(|it| order.map(|corner| transform.transform_point3(it[corner]))));
            self.gather(inner, &object.components, transform, out)?;
        }
        Ok(())
    }
}
