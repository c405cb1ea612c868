#include "ncap/host/load/loader.hpp"

#include "common/text/file.hpp"
#include "ncap/host/load/files.hpp"
#include "ncap/host/load/stamp.hpp"

namespace leafwise::ncap {

namespace fs = std::filesystem;

Loader::Loader(const fs::path& rig, PluginRunner& runner, Loading loading)
    : rig_file_(rig_file_of(rig)), runner_(runner), loading_(loading) {}

const std::string& Loader::fix_name(const std::optional<std::string>& name) {
  RigVersion version = *rig_;
  version.rig.name = name_ = name.value_or(version.rig.name);
  rig_ = std::make_shared<const RigVersion>(std::move(version));
  return name_;
}

std::uint64_t Loader::stamp() const {
  std::uint64_t stamp = stamp_of_all(rig_sources_);
  for (const fs::path& path : device_files_of(rig_file_)) {
    const auto known = files_.find(path);
    stamp = mix(stamp, known != files_.end() ? known->second.stamp() : mix(0, stamp_of(path)));
  }
  return stamp;
}

void Loader::reread(bool forced) {
  reread_rig(forced);
  if (std::error_code absent; !rig_ && !fs::exists(rig_file_, absent)) {
    return;
  }
  const std::set<fs::path> present = device_files_of(rig_file_);
  std::erase_if(files_, [&](const auto& file) { return !present.contains(file.first); });
  DeviceSheets sheets;
  for (const fs::path& path : present) {
    DeviceFile& file = files_.try_emplace(path, path, loading_).first->second;
    file.reread(forced);
    sheets.push_back(file.device());
  }
  if (rig_ && loading_ == Loading::once) {
    needed_ = needed_roles(rig_->rig, sheets);
  }
}

void Loader::reread_rig(bool forced) {
  const std::uint64_t stamp = stamp_of_all(rig_sources_);
  if (std::exchange(rig_stamp_, stamp) == stamp && !forced) {
    return;
  }
  RigVersion version;
  Diagnostics& found = version.diagnostics;
  auto rig = read_rig_file(rig_file_, found);
  if (rig) {
    version.rig = std::move(*rig);
    version.rig.name = name_.empty() ? version.rig.name : name_;
  }
  if (rig && loading_ == Loading::continuous) {
    found.attempt({rig_file_}, "unreadable", "", [&] {
      version.text = text::read_file(rig_file_);
      for (const teds::Archived& archived : version.rig.archived) {
        version.archives[archived.file] = text::read_file(archived.file);
      }
    });
  }
  // After a change meanwhile, the text may not be what was read. The next call sees that change.
  const bool is_at_rest = stamp_of_all(rig_sources_) == stamp;
  rig_sources_ = version.rig.archives;
  rig_sources_.push_back(rig_file_);
  const bool counts = rig && (loading_ == Loading::once || !found.has_errors());
  rig_faults_ = counts ? Diagnostics() : found;
  if (counts && (!rig_ || (is_at_rest &&
                           (version.text != rig_->text || version.archives != rig_->archives)))) {
    rig_ = std::make_shared<const RigVersion>(std::move(version));
  }
}

bool Loader::advance() {
  bool has_news = false;
  for (auto& [path, file] : files_) {
    has_news = file.advance(runner_, loading_ == Loading::once ? &needed_ : nullptr) || has_news;
  }
  return has_news;
}

void Loader::restart() {
  for (auto& [path, file] : files_) {
    file.restart();
  }
}

}  // namespace leafwise::ncap
