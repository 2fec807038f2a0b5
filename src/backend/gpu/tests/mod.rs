//! Every shader is valid, translates for each graphics API, fits WebGPU's limits, and agrees with Rust on layouts.

mod radv;

use std::mem::offset_of;

use naga::back::{hlsl, msl, spv};

use super::source::{self, Dialect, GridUniform, LaunchUniform, Variant};
use crate::backend::kernels;
use crate::backend::signature::{Argument, Kind, Over, PerFluid, Signature};
use crate::case::FreeEnergy;

fn variant(signature: &Signature, dim: usize) -> Variant {
    let tiled = signature.over == Over::Cells;
    let storage = signature
        .arguments
        .iter()
        .filter(|(_, kind)| matches!(kind, Kind::Read | Kind::Write | Kind::Table | Kind::Fractions));
    let mut writable: Vec<bool> = storage.map(|(_, kind)| *kind == Kind::Write).collect();
    writable.extend(tiled.then_some(false));
    writable.extend((signature.results() > 0).then_some(true));
    let energy = if dim == 2 { FreeEnergy::Quartic } else { FreeEnergy::Logarithmic };
    Variant {
        name: signature.name,
        dim,
        is_round: dim == 2,
        tiled,
        fills_halo: dim == 2 && signature.can_fill_halo(),
        energy,
        writable,
    }
}

fn parse(name: &str, text: &str) -> naga::Module {
    naga::front::wgsl::parse_str(text).unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(text)))
}

fn offsets(module: &naga::Module, name: &str) -> Vec<(String, usize)> {
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name));
    let Some((_, naga::Type { inner: naga::TypeInner::Struct { members, .. }, .. })) = found else { return Vec::new() };
    members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect()
}

/// Every shader as this API gets it, in 2D and in 3D.
fn modules(api: wgpu::Backend) -> Vec<(&'static str, naga::Module, naga::valid::ModuleInfo)> {
    let dialect = Dialect::of(api);
    let mut texts = vec![("gather", source::gather(dialect)), ("stamp", source::stamp())];
    for signature in kernels::all() {
        assert!(variant(signature, 3).writable.len() <= 8, "{} has too many storage buffers", signature.name);
        let assemble = |dim| {
            let variant = variant(signature, dim);
            let name = if variant.fills_halo { format!("{} with halo", signature.name).leak() } else { signature.name };
            (name, source::assemble(signature, &variant, dialect))
        };
        texts.extend([2, 3].map(assemble));
    }
    let mut capabilities = naga::valid::Capabilities::empty();
    capabilities.set(naga::valid::Capabilities::MEMORY_DECORATION_COHERENT, api == wgpu::Backend::Vulkan);
    let validated = |(name, text): (&'static str, String)| {
        let module = parse(name, &text);
        let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities).validate(&module);
        let info = info.unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(&text)));
        (name, module, info)
    };
    texts.into_iter().map(validated).collect()
}

#[test]
fn shaders_validate_and_translate() {
    for (name, module, info) in modules(wgpu::Backend::Metal) {
        let shared =
            module.global_variables.iter().filter(|(_, variable)| variable.space == naga::AddressSpace::WorkGroup);
        assert!(
            shared.map(|(_, variable)| module.types[variable.ty].inner.size(module.to_ctx())).sum::<u32>() <= 16384,
            "{name}"
        );
        assert!(module.entry_points[0].workgroup_size.iter().product::<u32>() <= 256, "{name}");

        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, translated) = msl::write_string(&module, &info, &options, &Default::default()).expect(name);
        assert!(translated.entry_point_names[0].is_ok(), "{name}");
        let (options, stage) = Default::default();
        let translated = hlsl::Writer::new(String::new(), &options, &stage).write(&module, &info, None).expect(name);
        assert!(translated.entry_point_names[0].is_ok(), "{name}");
    }
}

#[test]
fn shared_structs_have_the_same_layout() {
    macro_rules! layout {
        ($type:ty: $($field:ident),+) => { vec![$((stringify!($field).to_owned(), offset_of!($type, $field))),+] };
    }
    let module = parse("gather", &source::gather(Dialect::default()));
    assert_eq!(offsets(&module, "Grid"), layout!(GridUniform: cells, len, stride, origin));
    assert_eq!(
        offsets(&module, "Launch"),
        layout!(LaunchUniform: grid, other, first, count, gated, groups, sums, maxima, layer, halo)
    );

    for signature in kernels::all() {
        // Each parameter holds its own number, which must turn up at the offset that the shader reads it from.
        let (mut arguments, mut expected) = (Vec::new(), Vec::new());
        for (n, &(name, kind)) in (1..).zip(signature.arguments) {
            let (argument, word) = match kind {
                Kind::Real => (Argument::Real(n.into()), f32::to_bits(n as f32)),
                Kind::Reals => (Argument::Reals([n.into(), 0.0, 0.0]), f32::to_bits(n as f32)),
                Kind::PerFluid => {
                    (Argument::PerFluid(PerFluid { liquid: n.into(), ambient: 0.0 }), f32::to_bits(n as f32))
                }
                Kind::Count => (Argument::Count(n as usize), n),
                Kind::Read | Kind::Write | Kind::Table | Kind::Fractions => continue,
            };
            arguments.push(argument);
            expected.push((name.to_owned(), word));
        }
        let words = source::parameters(&arguments);
        let module = parse(signature.name, &source::assemble(signature, &variant(signature, 3), Dialect::default()));
        let found: Vec<_> =
            offsets(&module, "Params").into_iter().map(|(name, offset)| (name, words[offset / 4])).collect();
        assert_eq!(found, expected, "{}", signature.name);
    }
}

/// The kernels whose lanes pass values to each other through storage, and how many buffers they write.
const COOPERATIVE: [(&str, usize); 5] = [
    ("linear/bottom", 3),
    ("linear/bottom_levels", 2),
    ("linear/transform", 2),
    ("walls/combine with halo", 1),
    ("walls/contact with halo", 1),
];

#[test]
fn storage_that_lanes_share_is_coherent_in_spir_v() {
    // OpDecorate with no operand, and the decoration Coherent.
    let is_coherent = |words: &&[u32]| words[0] == (3 << 16 | 71) && words[2] == 23;
    for (name, module, info) in modules(wgpu::Backend::Vulkan) {
        let words = spv::write_vec(&module, &info, &Default::default(), None).expect(name);
        let expected = COOPERATIVE.iter().find(|it| it.0 == name).map_or(0, |it| it.1);
        assert_eq!(words.windows(3).filter(is_coherent).count(), expected, "{name}");
    }
}

/// Calls `visit` on each statement of a module, with its function and what is known of that.
fn each_statement(
    module: &naga::Module,
    info: &naga::valid::ModuleInfo,
    mut visit: impl FnMut(&naga::Statement, &naga::Function, &naga::valid::FunctionInfo),
) {
    let entry = (&module.entry_points[0].function, info.get_entry_point(0));
    for (function, known) in module.functions.iter().map(|(handle, function)| (function, &info[handle])).chain([entry])
    {
        let mut blocks = vec![&function.body];
        while let Some(block) = blocks.pop() {
            for statement in block.iter() {
                match statement {
                    naga::Statement::Block(inner) => blocks.push(inner),
                    naga::Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                    naga::Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                    naga::Statement::Switch { cases, .. } => blocks.extend(cases.iter().map(|case| &case.body)),
                    _ => visit(statement, function, known),
                }
            }
        }
    }
}

/// FXC, which DX12 falls back to, must unroll the loop round such a store or fail.
#[test]
fn no_shader_stores_to_a_vector_by_a_computed_index() {
    let mut offenders = Vec::new();
    for (name, module, info) in modules(wgpu::Backend::Dx12) {
        each_statement(&module, &info, |statement, function, known| {
            if let naga::Statement::Store { pointer, .. } = *statement
                && let naga::Expression::Access { base, .. } = function.expressions[pointer]
                && let Some(whole) = known[base].ty.inner_with(&module.types).pointer_base_type()
                && matches!(whole.inner_with(&module.types), naga::TypeInner::Vector { .. })
            {
                offenders.push((name, function.name.clone()));
            }
        });
    }
    assert_eq!(offenders, []);
}

/// Under fast math a compiler may fold the test of any value that it has computed.
#[test]
fn health_checks_test_values_straight_from_memory() {
    let mut tests = 0;
    for (name, module, info) in modules(wgpu::Backend::Metal) {
        each_statement(&module, &info, |statement, caller, _| {
            if let naga::Statement::Call { function, arguments, .. } = statement
                && module.functions[*function].name.as_deref() == Some("exceeds")
            {
                let naga::Expression::Load { pointer } = caller.expressions[arguments[0]] else { panic!("{name}") };
                let source = caller.originating_global(pointer).map(|it| module.global_variables[it].space);
                assert!(matches!(source, Some(naga::AddressSpace::Storage { .. })), "{name}");
                tests += 1;
            }
        });
    }
    assert!(tests > 0);
}

#[test]
fn wgpu_is_told_to_keep_within_the_memory_budget() {
    let percent = super::adapter::instance_descriptor().memory_budget_thresholds.for_resource_creation;
    assert!(percent.is_some_and(|percent| percent <= 100));
}

#[test]
fn each_kernel_and_its_twin_start_with_the_same_equation() {
    let heading = |text: &str, mark: &str| -> Vec<String> {
        text.lines()
            .map_while(|line| line.strip_prefix(mark))
            .take_while(|line| !line.is_empty())
            .map(String::from)
            .collect()
    };
    for signature in kernels::all() {
        let twin = format!("{}/src/backend/cpu/{}", env!("CARGO_MANIFEST_DIR"), signature.name);
        let twin = std::fs::read_to_string(twin.clone() + ".rs").or_else(|_| std::fs::read_to_string(twin + "/mod.rs"));
        let equation = heading(signature.sources.last().unwrap(), "//");
        assert!(!equation.is_empty() && equation == heading(&twin.unwrap(), "//!"), "{}", signature.name);
    }
}
