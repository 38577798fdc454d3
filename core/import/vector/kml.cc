#include "core/import/vector/kml.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"

namespace linecover {
namespace {

struct NetworkLinks : XmlHandler {
  std::vector<std::string> targets;
  bool inside = false;

  absl::Status Start(absl::string_view name, const char**, int64_t) override {
    inside = inside || name.substr(name.find(':') + 1) == "NetworkLink";
    return absl::OkStatus();
  }
  absl::Status End(absl::string_view name, absl::string_view text) override {
    name.remove_prefix(name.find(':') + 1);
    // That of a Link or a Url, and not of an icon in its style.
    if (name == "href") href = std::string(Trim(text));
    if (inside && (name == "Link" || name == "Url")) targets.push_back(href);
    inside = inside && name != "NetworkLink";
    return absl::OkStatus();
  }

  std::string href;
};

// None of a damaged file, which its reader then refuses.
std::vector<std::string> LinksOf(const FileView& file, const Context& context) {
  const ImportOptions options;
  ImportReport unused;
  const absl::StatusOr<std::string> text = DecodeXml({file, {}, options, context, unused});
  NetworkLinks links;
  if (!text.ok() || !absl::StrContains(*text, "NetworkLink") ||
      !ParseXml(*text, links, context).ok())
    return {};
  return links.targets;
}

// Only text is worked on: no path is ever opened.
std::string NormalPath(absl::string_view path) {
  std::string plain;
  for (size_t i = 0; i < path.size(); ++i) {
    const bool escape = path[i] == '%' && i + 2 < path.size() &&
                        absl::ascii_isxdigit(path[i + 1]) && absl::ascii_isxdigit(path[i + 2]);
    plain += escape            ? absl::HexStringToBytes(path.substr(i + 1, 2))[0]
             : path[i] == '\\' ? '/'
                               : path[i];
    if (escape) i += 2;
  }
  return absl::AsciiStrToLower(std::filesystem::path(plain).lexically_normal().string());
}

// The position of the member that a link in `from` leads to, or kNone. That to an inner KMZ leads
// to its first KML file.
int Resolve(const FileView& from, absl::string_view link, std::span<const FileView> members) {
  const absl::string_view folder =
      absl::string_view(from.name).substr(0, from.name.size() - BaseName(from.name).size());
  link = link.substr(0, link.find('#'));
  if (absl::StrContains(link, ':') || absl::StartsWith(link, "/")) return kNone;
  // Writers differ on whether a link starts from its file or from the archive's top.
  for (const std::string& path : {NormalPath(absl::StrCat(folder, link)), NormalPath(link)}) {
    for (const FileView& member : members) {
      const std::string name = NormalPath(member.name);
      if (Extension(name) == "kml" && (name == path || name.starts_with(path + "/")))
        return static_cast<int>(&member - members.data());
    }
  }
  return kNone;
}

// The members that `root` leads to, itself first. Adds its other links to `outside`.
std::vector<int> Reach(int root, std::span<const FileView> members, const Context& context,
                       std::vector<std::string>& outside) {
  constexpr size_t kMaxLinks = 2000;
  std::vector<int> reached = {root};
  size_t count = 0;
  for (size_t next = 0; next < reached.size(); ++next) {
    const FileView& file = members[reached[next]];
    for (const std::string& link : LinksOf(file, context)) {
      const int target = ++count > kMaxLinks ? kNone : Resolve(file, link, members);
      if (target == kNone) outside.push_back(link);
      if (target != kNone && std::ranges::count(reached, target) == 0) reached.push_back(target);
    }
  }
  return reached;
}

std::string PlainText(absl::string_view html) {
  const std::string text = absl::StrReplaceAll(html, {{"&lt;", "<"},
                                                      {"&gt;", ">"},
                                                      {"&amp;", "&"},
                                                      {"&quot;", "\""},
                                                      {"&apos;", "'"},
                                                      {"&#39;", "'"},
                                                      {"&nbsp;", " "}});
  return IsOneOf(Trim(text), "<Null>") ? "" : std::string(Trim(text));
}

}  // namespace

void LeaveKmlRoots(std::span<FileView> members, const Context& context) {
  std::vector<int> order;
  for (int i = 0; i < std::ssize(members); ++i) {
    if (members[i].format == Format::kKml)
      order.insert(members[i].name == "doc.kml" ? order.begin() : order.end(), i);
  }
  const auto has_lines = [&](int i) { return absl::StrContains(members[i].bytes, "Placemark"); };
  std::vector<bool> linked(members.size());
  for (const int root : order) {
    if (linked[root]) continue;
    std::vector<std::string> outside;
    const std::vector<int> reached = Reach(root, members, context, outside);
    for (const int member : reached) {
      if (member != root || std::ranges::none_of(reached, has_lines))
        members[member].format = Format::kUnknown;
      linked[member] = true;
    }
    // A KMZ is its main file, whatever else it holds.
    if (reached.size() == 1 || members[root].format != Format::kKml) continue;
    for (const int other : order) {
      if (other != root) members[other].format = Format::kUnknown;
    }
    return;
  }
}

std::vector<FileView> FollowKmlLinks(const Reading& reading) {
  std::vector<FileView> members = reading.sidecars;
  members.insert(members.begin(), reading.file);
  std::vector<std::string> outside;
  const std::vector<int> reached = Reach(0, members, reading.context, outside);
  std::vector<FileView> files;
  std::vector<std::string> unread;
  for (int i = 0; i < std::ssize(members); ++i) {
    if (std::ranges::count(reached, i) > 0) {
      files.push_back({members[i].name, members[i].bytes, Format::kKml});
    } else if (Extension(members[i].name) != "kml") {
      continue;
    } else if (absl::StrContains(members[i].bytes, "Placemark")) {
      if (reading.options.layer.empty()) unread.push_back(members[i].name);
    } else {
      Reach(i, members, reading.context, outside);
    }
  }
  if (!outside.empty()) {
    reading.Warn("links to what is not in the file's archive are never followed: ",
                 QuoteList(outside));
  }
  if (!unread.empty()) reading.Warn("nothing links to ", QuoteList(unread), ", which was not read");
  return files;
}

std::vector<std::pair<std::string, std::string>> FieldsOfDescription(absl::string_view html) {
  constexpr size_t kLongestName = 40;
  std::vector<std::pair<std::string, std::string>> fields;
  std::vector<std::string> cells;
  std::string text;
  bool in_cell = false;
  const auto end_row = [&] {
    const size_t mark = text.find_first_of(":=");
    if (cells.empty() && mark != std::string::npos)
      cells = {PlainText(text.substr(0, mark)), PlainText(text.substr(mark + 1))};
    if (cells.size() == 2 && !cells[0].empty() && cells[0].size() <= kLongestName)
      fields.emplace_back(cells[0], cells[1]);
    cells.clear();
    text.clear();
  };
  while (!html.empty()) {
    const size_t end = std::min(html.find_first_of("<\n"), html.size());
    absl::StrAppend(&text, html.substr(0, end));
    html.remove_prefix(end);
    const absl::string_view tag =
        absl::StartsWith(html, "<") ? html.substr(1, html.find('>') - 1) : "br";
    html.remove_prefix(absl::StartsWith(html, "<") ? std::min(tag.size() + 2, html.size())
                                                   : std::min<size_t>(1, html.size()));
    const absl::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n/", 1));
    if (IsOneOf(name, "td th")) {
      text.clear();
      in_cell = true;
    } else if (IsOneOf(name, "/td /th") && std::exchange(in_cell, false)) {
      cells.push_back(PlainText(std::exchange(text, "")));
    } else if (IsOneOf(name, "tr /tr") ||
               (!in_cell && cells.empty() && IsOneOf(name, "br p /p /li /div"))) {
      in_cell = false;
      end_row();
    }
  }
  end_row();
  return fields;
}

}  // namespace linecover
