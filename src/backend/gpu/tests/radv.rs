//! Compiles every shader for an AMD card that is not there, with the null device of Mesa's RADV driver. wgpu cannot open
//! that device, so this speaks Vulkan itself. `.ci/drivers` sets the environment that it needs.

use ash::{khr, vk};
use naga::back::spv;
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};

use super::{COOPERATIVE, modules};

struct Compiler {
    device: ash::Device,
    executables: khr::pipeline_executable_properties::Device,
    layout: vk::PipelineLayout,
    _library: ash::Entry,
}

struct MachineCode {
    statistics: Vec<(String, u64)>,
    assembly: String,
}

// SAFETY, here and below: each call gets live handles of this device, and structures that outlive it. Nothing is freed.
impl Compiler {
    fn new() -> Self {
        let library = unsafe { ash::Entry::load() }.unwrap();
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
        let creation = vk::InstanceCreateInfo::default().application_info(&application);
        let instance = unsafe { library.create_instance(&creation, None) }.unwrap();
        let is_amd = |&card: &_| unsafe { instance.get_physical_device_properties(card) }.vendor_id == 0x1002;
        let card = unsafe { instance.enumerate_physical_devices() }.unwrap().into_iter().find(is_amd).expect("RADV");

        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [khr::pipeline_executable_properties::NAME.as_ptr(), ash::ext::robustness2::NAME.as_ptr()];
        let features = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
        let mut robust = vk::PhysicalDeviceRobustness2FeaturesEXT::default().robust_buffer_access2(true);
        let mut reports =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        let creation = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut robust)
            .push_next(&mut reports);
        let device = unsafe { instance.create_device(card, &creation, None) }.unwrap();

        let binding = |n: u32| {
            let kind = match n {
                0 | 1 => vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC,
                2 => vk::DescriptorType::UNIFORM_BUFFER,
                _ => vk::DescriptorType::STORAGE_BUFFER,
            };
            let binding = vk::DescriptorSetLayoutBinding::default().binding(n).descriptor_type(kind);
            binding.descriptor_count(1).stage_flags(vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = (0..11).map(binding).collect();
        let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        let sets = [unsafe { device.create_descriptor_set_layout(&set, None) }.unwrap()];
        let layout = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
        Self {
            layout: unsafe { device.create_pipeline_layout(&layout, None) }.unwrap(),
            executables: khr::pipeline_executable_properties::Device::new(&instance, &device),
            device,
            _library: library,
        }
    }

    fn compile(&self, words: &[u32]) -> MachineCode {
        let source = vk::ShaderModuleCreateInfo::default().code(words);
        let module = unsafe { self.device.create_shader_module(&source, None) }.unwrap();
        let stage = vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE);
        let flags = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR
            | vk::PipelineCreateFlags::CAPTURE_INTERNAL_REPRESENTATIONS_KHR;
        let creation = vk::ComputePipelineCreateInfo::default().flags(flags).layout(self.layout);
        let creations = [creation.stage(stage.module(module).name(c"main"))];
        let pipeline = unsafe { self.device.create_compute_pipelines(vk::PipelineCache::null(), &creations, None) };
        let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline.unwrap()[0]);

        let statistics = unsafe { self.executables.get_pipeline_executable_statistics(&executable) }.unwrap();
        let named = |it: &vk::PipelineExecutableStatisticKHR| {
            (it.name_as_c_str().unwrap().to_string_lossy().into_owned(), unsafe { it.value.u64 })
        };
        // The first query gives the sizes of the texts, and the second fills them.
        let mut forms =
            unsafe { self.executables.get_pipeline_executable_internal_representations(&executable) }.unwrap();
        let mut texts: Vec<Vec<u8>> = forms.iter().map(|form| vec![0; form.data_size]).collect();
        forms.iter_mut().zip(&mut texts).for_each(|(form, text)| form.p_data = text.as_mut_ptr().cast());
        let (query, mut count) =
            (self.executables.fp().get_pipeline_executable_internal_representations_khr, forms.len() as u32);
        unsafe { query(self.device.handle(), &executable, &mut count, forms.as_mut_ptr()) }.result().unwrap();
        let assembly = String::from_utf8_lossy(texts.last().unwrap()).into_owned();
        MachineCode { statistics: statistics.iter().map(named).collect(), assembly }
    }
}

impl MachineCode {
    fn statistic(&self, name: &str) -> u64 {
        self.statistics.iter().find(|it| it.0 == name).expect(name).1
    }

    /// The loads that pass a compute unit's own cache.
    fn coherent_loads(&self) -> usize {
        self.assembly.lines().filter(|line| line.contains("buffer_load") && line.contains(" glc")).count()
    }
}

#[test]
#[ignore = "needs RADV's null device: run .ci/drivers"]
fn amd_machine_code_spills_nothing_and_loads_coherently() {
    // As wgpu has them where the driver checks the bounds of buffers.
    let options = spv::Options {
        lang_version: (1, 3),
        bounds_check_policies: BoundsCheckPolicies { index: BoundsCheckPolicy::Restrict, ..Default::default() },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        ..Default::default()
    };
    let compiler = Compiler::new();
    let compile = |module: &_, info: &_| compiler.compile(&spv::write_vec(module, info, &options, None).unwrap());
    let is_cooperative = |name: &str| COOPERATIVE.iter().any(|it| it.0 == name);
    for (name, module, info) in modules(wgpu::Backend::Vulkan) {
        let code = compile(&module, &info);
        println!("{name}: {} registers, {} coherent loads", code.statistic("VGPRs"), code.coherent_loads());
        for waste in ["Spilled SGPRs", "Spilled VGPRs", "Scratch size"] {
            assert_eq!(code.statistic(waste), 0, "{name}: {waste}");
        }
        assert_eq!(code.coherent_loads() > 0, is_cooperative(name), "{name}");
    }
    // Without the mark there are none, so the count above is its doing.
    for (name, module, info) in modules(wgpu::Backend::Metal).into_iter().filter(|it| is_cooperative(it.0)) {
        assert_eq!(compile(&module, &info).coherent_loads(), 0, "{name}");
    }
}
