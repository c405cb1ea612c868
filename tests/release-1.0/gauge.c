/* A gauge that reads its setting "value" on its 10 unit range, and knows two correlated leaves. */

#include <leafwise/plugin.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const leafwise_host* host;
  double value;
  bool is_connected;
} gauge;

static void* create(const leafwise_host* host, const leafwise_device_config* config,
                    leafwise_error* error) {
  (void)config, (void)error;
  gauge* device = calloc(1, sizeof(gauge));
  if (device != NULL) {
    device->host = host;
  }
  return device;
}

static bool add_channel(void* self, const leafwise_channel_config* config, uint32_t* kind,
                        leafwise_error* error) {
  gauge* device = self;
  double scale = 0;
  double offset = 0;
  *kind = LEAFWISE_RANGING_SENSOR;
  if (!device->host->parse_number(config->settings[0].value, &device->value, error) ||
      !device->host->convert_unit("mV", config->unit, &scale, &offset, error)) {
    return false;
  }
  device->value = (scale * device->value) + offset;
  return true;
}

static const leafwise_leaf* leaf(void* self, size_t channel, size_t index) {
  (void)self, (void)channel;
  static const leafwise_correlation with_zero = {0, 0.5};
  static const leafwise_leaf leaves[] = {{.size = sizeof(leafwise_leaf),
                                          .label = "zero",
                                          .distribution = LEAFWISE_RECTANGULAR,
                                          .persistence = LEAFWISE_SAME,
                                          .range = 10},
                                         {.size = sizeof(leafwise_leaf),
                                          .label = "span",
                                          .persistence = LEAFWISE_SAME,
                                          .bound = 2,
                                          .correlations = &with_zero,
                                          .correlation_count = 1}};
  return index < 2 ? &leaves[index] : NULL;
}

static bool uncertainty(const void* self, size_t channel, const char* label,
                        const leafwise_block* block, double* components, leafwise_error* error) {
  (void)self, (void)channel, (void)error;
  for (size_t row = 0; row < block->rows; ++row) {
    const double span = strcmp(label, "span") == 0 ? 0.001 * block->readings[row] : 0;
    components[row] = strcmp(label, "zero") == 0 ? 0.0003 * block->ranges[row] : span;
  }
  return true;
}

static bool connect_to(void* self, const size_t* channels, size_t count, leafwise_error* error) {
  (void)channels, (void)count, (void)error;
  ((gauge*)self)->is_connected = true;
  return true;
}

static bool read_samples(void* self, const size_t* channels, size_t count, size_t samples,
                         leafwise_reading* const* readings, uint64_t* revision,
                         leafwise_error* error) {
  (void)channels, (void)error;
  static const leafwise_pair warning = {"warming_up", "the gauge is warming up"};
  const gauge* device = self;
  *revision = 1;
  for (size_t i = 0; i < samples * count; ++i) {
    readings[i]->status = device->is_connected ? LEAFWISE_GOOD : LEAFWISE_MISSING;
    readings[i]->value = device->value;
    readings[i]->range = 10;
    readings[i]->warnings = &warning;
    readings[i]->warning_count = 1;
  }
  return true;
}

const leafwise_plugin* leafwise_plugin_entry(void) {
  static const leafwise_setting_info value = {sizeof(leafwise_setting_info), "value", "in mV",
                                              LEAFWISE_ON_SOURCE, LEAFWISE_SETTING_REQUIRED};
  static const leafwise_setting_info* const settings[] = {&value, NULL};
  static const leafwise_plugin plugin = {.abi_major = LEAFWISE_ABI_MAJOR,
                                         .abi_minor = LEAFWISE_ABI_MINOR,
                                         .size = sizeof(leafwise_plugin),
                                         .name = "gauge",
                                         .version = "1.0",
                                         .settings = settings,
                                         .create = create,
                                         .destroy = free,
                                         .add_channel = add_channel,
                                         .leaf = leaf,
                                         .uncertainty = uncertainty,
                                         .connect = connect_to,
                                         .read = read_samples};
  return &plugin;
}
