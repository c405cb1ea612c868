/* The plugin ABI of Leafwise. For C++ there is a wrapper, <leafwise/plugin.hpp>.
 *
 * A plugin is a shared library that exports one function, leafwise_plugin_entry. It serves devices,
 * and a device has channels. The ABI has two halves:
 *
 *   Evaluation   says what a channel's leaves are, and what each contributes to a reading. It is
 *                pure and needs no hardware, so a log gives the budget that the instrument gave.
 *   Acquisition  does the I/O.
 *
 * Versions. A plugin loads in every host with the same major version. Structs only grow at the
 * end, and each that may grow starts with its size, so that neither side reads or writes beyond
 * what the other knows. A field of zero is always a sound default. New abilities are extensions,
 * asked for by name. A host refuses a flag or a kind that it does not know, as it may bear on the
 * uncertainty.
 *
 * Memory. Text is UTF-8. Neither side frees what the other allocated. What the host passes is
 * valid during the call. What a plugin returns must stay valid until the next call on that device,
 * and the host copies it before then.
 *
 * Failure. A function that can fail returns false or NULL, and says why in `error`. No exception
 * may leave a plugin.
 *
 * Threads. `uncertainty` and `evaluate` may run on many threads at once, but never while another
 * function runs on the same device. The others come one at a time for each device, from any thread.
 */
#ifndef LEAFWISE_PLUGIN_H
#define LEAFWISE_PLUGIN_H

/* NOLINTBEGIN(modernize-*, performance-enum-size, readability-identifier-naming): this is C. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LEAFWISE_ABI_MAJOR 1
#define LEAFWISE_ABI_MINOR 0

/* "cause; remedy", ended by a zero byte. The host adds the file and line. */
typedef struct leafwise_error {
  char message[2048];
} leafwise_error;

/* What the host does for a plugin, so that numbers and units mean the same everywhere.
 * Valid for as long as the library is loaded, and thread-safe. */
typedef struct leafwise_host {
  uint32_t size;
  bool (*parse_number)(const char* text, double* value, leafwise_error* error);
  bool (*is_unit)(const char* text);
  /* A reading x in `from` is scale·x + offset in `to`. `from` may be spelt as instruments do:
   * "C" and "F" are degrees where `to` is a temperature. On success, the message in `error` is
   * empty, or says that a unit has a second reading: pass that on as the warning "doubtful". */
  bool (*convert_unit)(const char* from, const char* to, double* scale, double* offset,
                       leafwise_error* error);
  /* NULL for a name that this host does not know. */
  const void* (*extension)(const char* name);
} leafwise_host;

/* ---- Settings ---- */

enum { LEAFWISE_ON_PLUGIN = 0, LEAFWISE_ON_SOURCE = 1 };

enum {
  LEAFWISE_SETTING_REQUIRED = 1,
  /* Devices with one value of it share something, such as a port, and so run in one process. */
  LEAFWISE_SETTING_SHARED = 2
};

/* An attribute that the plugin understands. The host refuses all others. */
typedef struct leafwise_setting_info {
  uint32_t size;
  const char* name;
  const char* description;
  uint32_t element; /* LEAFWISE_ON_… */
  uint32_t flags;
} leafwise_setting_info;

/* A setting and its value, or an input and its unit. */
typedef struct leafwise_pair {
  const char* name;
  const char* value;
} leafwise_pair;

typedef struct leafwise_device_config {
  uint32_t size;
  /* From the TEDS's Meta element; "" where it is silent. */
  const char* name;
  const char* manufacturer;
  const char* model;
  const char* serial;
  /* Where the TEDS lies. Relative paths in settings start there. */
  const char* folder;
  const leafwise_pair* settings;
  size_t setting_count;
} leafwise_device_config;

typedef struct leafwise_channel_config {
  uint32_t size;
  const char* name;
  /* Of the channel's readings, ranges and components. */
  const char* unit;
  const leafwise_pair* settings;
  size_t setting_count;
  /* In the order of leafwise_block.inputs. */
  const leafwise_pair* inputs;
  size_t input_count;
} leafwise_channel_config;

enum {
  /* Its output comes from `read`. */
  LEAFWISE_SENSOR = 0,
  /* Its output comes from `evaluate`, which takes its leaves' deviations into account. */
  LEAFWISE_MODULE = 1,
  /* The same, but `evaluate` ignores deviations. The host adds component × deviation. */
  LEAFWISE_LINEAR_MODULE = 2,
  /* A sensor whose readings tell the range in use. Without the device, the host asks for that. */
  LEAFWISE_RANGING_SENSOR = 3
};

/* ---- Leaves ---- */

enum { LEAFWISE_NORMAL = 0, LEAFWISE_RECTANGULAR, LEAFWISE_TRIANGULAR, LEAFWISE_ARCSINE };

/* From one reading to the next, the error is… */
enum { LEAFWISE_UNKNOWN = 0, LEAFWISE_SAME, LEAFWISE_NEW };

enum {
  /* Labelled device/channel/label. */
  LEAFWISE_OF_CHANNEL = 0,
  /* Labelled device/converter/label, and one leaf for all channels that list it. */
  LEAFWISE_OF_CONVERTER,
  /* The label stands alone, and is one influence wherever it is named. */
  LEAFWISE_GLOBAL
};

enum {
  /* It states only rounding, not accuracy. A channel with no other leaf gets a warning. */
  LEAFWISE_LEAF_ROUNDING = 1,
  /* Its component comes with each reading, as from another host, and not from `uncertainty`. */
  LEAFWISE_LEAF_IN_READING = 2
};

typedef struct leafwise_correlation {
  size_t leaf; /* the index of another leaf of the same channel */
  double r;
} leafwise_correlation;

typedef struct leafwise_leaf {
  uint32_t size;
  const char* label;
  uint32_t distribution;
  uint32_t persistence;
  uint32_t owner;
  uint32_t flags;
  /* 0 for infinitely many. */
  double dof;
  /* For the worst case, in standard uncertainties. 0 for the distribution's usual one. */
  double bound;
  /* The upper end of the only range on which the leaf exists. 0 for every range. */
  double range;
  /* The name of its owner, for LEAFWISE_OF_CONVERTER. */
  const char* converter;
  /* For a leaf that was made elsewhere and must stay the same leaf here. Else NULL. */
  const char* identity;
  /* Equal for leaves that were estimated from one sample. Else NULL. */
  const char* ensemble;
  const leafwise_correlation* correlations;
  size_t correlation_count;
  /* The input quantity that a report shows for the leaf, if `standard` is not 0. */
  double estimate;
  double standard;
  const char* unit;
} leafwise_leaf;

/* Columns of `rows` numbers each. */
typedef struct leafwise_block {
  uint32_t size;
  size_t rows;
  /* A sensor's readings. NULL for a module. */
  const double* readings;
  /* The upper end of the range in use; 0 where it is not known. */
  const double* ranges;
  /* A module's inputs, a column for each. NULL for a sensor. */
  const double* const* inputs;
  /* A module's own errors in standard uncertainties, a column for each of its leaves. They are 0
   * at the estimate, and drawn in Monte Carlo. NULL for a sensor. */
  const double* const* deviations;
} leafwise_block;

/* ---- Readings ---- */

enum {
  LEAFWISE_GOOD = 0,
  LEAFWISE_OUT_OF_RANGE,
  LEAFWISE_STALE,
  LEAFWISE_OVERLOAD,
  LEAFWISE_MISSING,
  LEAFWISE_INVALID
};

enum {
  /* The same reading was handed over before. A mean counts it once. */
  LEAFWISE_READING_HELD = 1,
  /* Its time is that of a recording. A daemon counts its age from now, and not from that time. */
  LEAFWISE_READING_REPLAYED = 2
};

/* The host allocates it, with the status LEAFWISE_MISSING and all else zero. */
typedef struct leafwise_reading {
  uint32_t size;
  uint32_t status;
  uint32_t flags;
  double value;
  /* The upper end of the range in use; 0 if it is not known. */
  double range;
  /* Microseconds since 1970 in UTC; 0 for now. */
  int64_t time;
  /* Why the status is not good. */
  const char* reason;
  /* One for each of the channel's leaves, if any has LEAFWISE_LEAF_IN_READING. */
  const double* components;
  size_t component_count;
  /* Codes and messages. */
  const leafwise_pair* warnings;
  size_t warning_count;
  /* For how many microseconds after its time it holds; 0 to leave that to the host. */
  int64_t lifetime;
  /* How many messages for this channel have been dropped so far, as malformed or out of order. */
  uint64_t dropped;
  /* For the result of another host: its message and that of its leaves, as that host published
   * them, and the factor from its unit to the channel's (0 for 1). Its leaves join the channel's
   * own for this reading. Else NULL. */
  const char* relayed_result;
  const char* relayed_leaves;
  double relayed_scale;
} leafwise_reading;

/* ---- The plugin ---- */

/* Channels are numbered from 0, in the order in which they were added with success. A function
 * marked optional may be NULL. */
typedef struct leafwise_plugin {
  uint32_t abi_major;
  uint32_t abi_minor;
  uint32_t size;

  const char* name;
  const char* version;
  const char* description;
  /* Ended by NULL. Optional. */
  const leafwise_setting_info* const* settings;

  /* Evaluation. None of these may touch hardware. */

  void* (*create)(const leafwise_host* host, const leafwise_device_config* config,
                  leafwise_error* error);
  /* The device is not connected by then. */
  void (*destroy)(void* device);
  /* Sets `kind`, which starts as LEAFWISE_SENSOR. */
  bool (*add_channel)(void* device, const leafwise_channel_config* config, uint32_t* kind,
                      leafwise_error* error);
  /* The channel's leaf at `index`, or NULL past the last. */
  const leafwise_leaf* (*leaf)(void* device, size_t channel, size_t index);
  /* Hall's uncertainty function. Fills `components` with the signed standard uncertainty that the
   * leaf `label` adds inside this channel, and with 0 for a label that is not its own. The host
   * adds what comes through the inputs. */
  bool (*uncertainty)(const void* device, size_t channel, const char* label,
                      const leafwise_block* block, double* components, leafwise_error* error);
  /* A module's output, and unless `sensitivities` is NULL a column of ∂output/∂input for each
   * input. A row without an answer gets NaN. Optional if every channel is a sensor. */
  bool (*evaluate)(const void* device, size_t channel, const leafwise_block* block, double* output,
                   double* const* sensitivities, leafwise_error* error);

  /* Acquisition. Optional if no channel is a sensor. */

  /* Opens the hardware for these sensors. After a failure the device is not connected. Optional. */
  bool (*connect)(void* device, const size_t* channels, size_t count, leafwise_error* error);
  /* Takes `samples` samples. readings[s * count + i] is sample s of channels[i], which are those
   * given to `connect`. A fault of one reading goes into its status; false spoils them all.
   * `revision` starts as 0, and must differ from its last value whenever a list of leaves or a
   * TEDS has changed. The host then asks for them again. */
  bool (*read)(void* device, const size_t* channels, size_t count, size_t samples,
               leafwise_reading* const* readings, uint64_t* revision, leafwise_error* error);
  /* Optional. */
  void (*disconnect)(void* device);
  /* For a device that carries its own IEEE 1451.0 TEDS, after a `read`: the bytes of the one at
   * `index`, for the host to parse, and NULL in `bytes` past the last. The device's come first.
   * Then, for each connected channel in order, comes its TransducerChannel TEDS and any others.
   * Readings are as those TEDS describe them, whatever unit `add_channel` was given. Optional. */
  bool (*teds)(void* device, size_t index, const uint8_t** bytes, size_t* length,
               leafwise_error* error);

  /* NULL for a name that this plugin does not know. Optional. */
  const void* (*extension)(const char* name);
} leafwise_plugin;

/* The one export. The descriptor must stay valid for as long as the library is loaded. */
__attribute__((visibility("default"))) const leafwise_plugin* leafwise_plugin_entry(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, performance-enum-size, readability-identifier-naming) */

#endif
