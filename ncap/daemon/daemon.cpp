#include "ncap/daemon/daemon.hpp"

#include <iostream>
#include <mutex>

#include "common/text/words.hpp"
#include "ncap/daemon/http/api.hpp"
#include "ncap/daemon/journal.hpp"
#include "ncap/daemon/mqtt/uplink.hpp"
#include "ncap/daemon/sampling/clock_watch.hpp"
#include "ncap/daemon/sampling/watcher.hpp"
#include "ncap/daemon/system.hpp"

namespace leafwise::ncap {
namespace {

http::Address guarded(const http::Address& address, const http::Access& access) {
  if (!address.is_loopback() && access.token.empty()) {
    refuse(
        "other machines could reach {} without a token; set \"token\" under [http] in the file of "
        "--config, or listen on 127.0.0.1",
        to_string(address));
  }
  return address;
}

std::vector<std::filesystem::path> plugin_folders(const DaemonOptions& options,
                                                  const DaemonSettings& settings) {
  std::vector<std::filesystem::path> folders = settings.plugin_folders;
  folders.insert(folders.end(), options.plugin_folders.begin(), options.plugin_folders.end());
  return folders;
}

/// The thread that makes it follows the files and the signals.
class Daemon {
 public:
  Daemon(const DaemonOptions& options, const DaemonSettings& settings)
      : sources_(options.sources),
        started_with_(settings),
        server_(guarded(settings.listen, settings.access)),
        watcher_(options.rig, plugin_folders(options, settings)),
        sampler_(settings.timing, [this](const auto& sample) { publish(sample); }) {}
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;
  ~Daemon() { server_.stop(); }

  bool start(Diagnostics& diagnostics) {
    if (std::error_code absent;
        std::filesystem::exists(started_with_.record.value_or(""), absent)) {
      sampler_.resume();
    }
    const bool is_sound = watcher_.read_rig(diagnostics) &&
                          diagnostics.attempt({started_with_.record.value_or("")}, "", [&] {
                            recorder_ = std::make_unique<Recorder>(started_with_.record);
                          });
    if (!is_sound || !join_broker(diagnostics)) {
      return false;
    }
    apply(started_with_);
    if (!watcher_.open(sampler_, diagnostics)) {
      return false;
    }
    follow();
    server_.start(http::make_api([this] { return look(); }));
    std::cout << "Serving http://" << to_string(server_.address()) << "/\n" << std::flush;
    tell_service_manager("READY=1");
    return true;
  }

  void run() {
    for (Signal signal = Signal::none; signal != Signal::stop;
         signal = await_signal(Watcher::interval)) {
      try {
        if (signal == Signal::reload) {
          reload();
        } else if (!trouble_.empty()) {
          watcher_.reload(sampler_);
        } else {
          watcher_.poll(sampler_);
        }
        trouble_.clear();
      } catch (const std::system_error& error) {
        // No more threads, or a folder that went while it was listed. A change may be half taken
        // in.
        if (std::exchange(trouble_, error.what()) != trouble_) {
          journal_.say(Journal::Level::error, "cannot follow the rig's folder: " + trouble_);
        }
      }
      follow();
    }
    tell_service_manager("STOPPING=1");
    journal_.say(Journal::Level::info, "stopping");
  }

  void finish_record(Diagnostics& diagnostics) {
    sampler_.stop();
    recorder_->finish();
    const RecordState state = recorder_->state();
    journal_.follow(state);
    if (state.waiting > 0) {
      diagnostics.error({started_with_.record.value_or("")},
                        fmt::format("the record has lost its last {}: {}",
                                    text::count(state.waiting, "sample"), state.fault));
    }
  }

 private:
  bool join_broker(Diagnostics& diagnostics) {
    const auto& [timing, listen, access, record, retention, folders, mqtt, name] = started_with_;
    if (!mqtt && !name) {
      return true;
    }
    // A will is made when the connection is, so the name must last.
    const std::string& ncap = watcher_.fix_name(name);
    const auto outbox = record ? std::optional(*record + "-outbox") : std::nullopt;
    return diagnostics.attempt({outbox.value_or("")}, "", [&, &settings = mqtt] {
      uplink_ = settings ? std::make_unique<Uplink>(*settings, ncap, outbox) : nullptr;
    });
  }

  /// On the sampler's thread.
  void publish(const std::shared_ptr<const PublishedSample>& sample) {
    recorder_->add(sample);
    {
      const std::scoped_lock lock(mutex_);
      view_.sample = sample;
      view_.published = Clock::now();
      if (uplink_) {
        uplink_->add(sample, view_.timing);
      }
    }
    server_.announce();
    journal_.follow(sample);
  }

  /// On the server's thread.
  http::View look() {
    const std::scoped_lock lock(mutex_);
    http::View view = view_;
    view.record_state = recorder_->state();
    view.uplink = uplink_ ? std::optional(uplink_->state()) : std::nullopt;
    return view;
  }

  void follow() {
    if (const auto news = clock_watch_.look(read_clocks())) {
      journal_.say(Journal::Level::warning, *news);
    }
    journal_.follow(recorder_->state());
    if (uplink_) {
      journal_.follow(uplink_->state());
    }
    if (std::exchange(followed_, watcher_.findings()) == followed_) {
      return;
    }
    auto findings = std::make_shared<Findings>(*followed_);
    std::ranges::copy(setting_faults_.sorted(), std::back_inserter(findings->diagnostics));
    journal_.follow(*findings);
    const std::scoped_lock lock(mutex_);
    view_.findings = std::move(findings);
  }

  void apply(const DaemonSettings& settings) {
    sampler_.set_timing(settings.timing);
    recorder_->set_retention(settings.retention);
    const std::scoped_lock lock(mutex_);
    view_.timing = settings.timing;
    view_.access = settings.access;
    view_.record = started_with_.record;
  }

  void reload() {
    tell_service_manager("RELOADING=1");
    journal_.say(Journal::Level::info, "reloading");
    setting_faults_ = {};
    const Place place{sources_.file.value_or("")};
    if (const auto settings = read_settings(sources_, setting_faults_)) {
      setting_faults_.attempt(place, "", [&] {
        guarded(server_.address(), settings->access);
        apply(*settings);
      });
      if (settings->listen != started_with_.listen || settings->record != started_with_.record ||
          settings->plugin_folders != started_with_.plugin_folders ||
          settings->mqtt != started_with_.mqtt || settings->name != started_with_.name) {
        setting_faults_.warning(
            place, "listen, file, folder and [mqtt] are as they were; restart to change them");
      }
    }
    if (setting_faults_.has_errors()) {
      setting_faults_.warning(place, "the last good settings stay in use, until the next reload");
    }
    followed_.reset();
    watcher_.reload(sampler_);
    tell_service_manager("READY=1");
  }

  SettingSources sources_;
  DaemonSettings started_with_;
  Diagnostics setting_faults_;
  std::shared_ptr<const Findings> followed_;
  std::string trouble_;
  ClockWatch clock_watch_{read_clocks()};

  std::mutex mutex_;
  http::View view_;

  // They end in the opposite order: no sample is taken once the instruments have stopped.
  Journal journal_;
  http::Server server_;
  std::unique_ptr<Recorder> recorder_;
  std::unique_ptr<Uplink> uplink_;
  Watcher watcher_;
  Sampler sampler_;
};

}  // namespace

void run_daemon(const DaemonOptions& options, const DaemonSettings& settings,
                Diagnostics& diagnostics) {
  prepare_process();
  if (Daemon daemon(options, settings); daemon.start(diagnostics)) {
    daemon.run();
    daemon.finish_record(diagnostics);
  }
}

}  // namespace leafwise::ncap
