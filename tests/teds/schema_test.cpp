#include <set>

#include "teds/xml/document.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;
using teds::Element;
using teds::ElementType;

/// Lines such as "/TEDS/Channel @role required", for all that a document may hold.
using Facts = std::set<std::string>;

std::string attribute(const Element& element, const char* name) {
  const teds::Attribute* found = element.find(name);
  return found != nullptr ? found->value : "";
}

void describe(const ElementType& type, const std::string& parent, Facts& facts) {
  const std::string path = parent + "/" + type.name;
  facts.insert({path, path + " @description"});
  for (const std::string& name : type.required) {
    facts.insert(fmt::format("{} @{} required", path, name));
  }
  for (const std::string& name : type.optional) {
    facts.insert(fmt::format("{} @{}", path, name));
  }
  if (type.has_plugin_settings || type.has_text) {
    facts.insert(path + (type.has_text ? " simpleContent" : " anyAttribute"));
  }
  for (const ElementType::Child& child : type.children) {
    describe(*child.type, path, facts);
  }
}

class Schema {
 public:
  explicit Schema(const std::string& file) {
    for (const std::string& name : {file, std::string("common.xsd")}) {
      Diagnostics diagnostics;
      const auto root = teds::read_xml(source_dir() / "teds/schema" / name, diagnostics);
      for (const Element& child : root.value_or(Element()).children) {
        definitions_[child.name + " " + attribute(child, "name")] = child;
      }
    }
  }

  void describe(const Element& node, std::string path, Facts& facts) const {
    if (node.name == "element") {
      path += "/" + attribute(node, "name");
      facts.insert(path);
      describe(at("complexType " + attribute(node, "type")), path, facts);
    } else if (node.find("ref") != nullptr) {
      describe(at(node.name + " " + attribute(node, "ref")), path, facts);
    } else if (node.name == "attribute") {
      facts.insert(path + " @" + attribute(node, "name") +
                   (attribute(node, "use") == "required" ? " required" : ""));
    } else if (node.name == "simpleContent" || node.name == "anyAttribute") {
      facts.insert(path + " " + node.name);
    }
    for (const Element& child : node.children) {
      describe(child, path, facts);
    }
  }

  [[nodiscard]] const Element& at(const std::string& name) const { return definitions_.at(name); }

 private:
  std::map<std::string, Element> definitions_;
};

TEST(Schema, AllowsExactlyWhatTheReadersDo) {
  for (const auto& [file, type] :
       {std::pair("rig.xsd", &teds::rig_type()), {"teds.xsd", &teds::teds_type()}}) {
    Facts read;
    describe(*type, "", read);
    Facts allowed;
    const Schema schema(file);
    schema.describe(schema.at("element " + type->name), "", allowed);
    EXPECT_GT(read.size(), 40U);
    EXPECT_EQ(allowed, read);
  }
}

int xmllint(const fs::path& file) {
  const char* schema = file.filename() == "rig.xml" ? "rig.xsd" : "teds.xsd";
  return execute({"xmllint", "--nonet", "--noout", "--schema",
                  source_dir() / "teds/schema" / schema, file})
      .status;
}

TEST(Schema, EveryFileThatTheReadersTakeIsValid) {
  int count = 0;
  for (const char* folder : {"examples", "tests/cases"}) {
    for (const auto& entry : fs::recursive_directory_iterator(source_dir() / folder)) {
      if (entry.path().extension() == ".xml" && run_teds({"validate", entry.path()}).status == 0) {
        EXPECT_EQ(xmllint(entry.path()), 0) << entry.path();
        ++count;
      }
    }
  }
  EXPECT_GT(count, 100);
}

TEST(Schema, BothRefuseBadValues) {
  for (const char* bad :
       {R"(value="1,5x")", R"(value="INF")", R"(value="1" standard="1" dof="0")",
        R"(value="1" expanded="1" k="0")", R"(value="1" limit="1" distribution="flat")"}) {
    const Folder folder(Files{
        {"rig.xml",
         fmt::format(R"(<Rig><Quantity name="a" {}/><Measurand name="y" expression="a"/></Rig>)",
                     bad)}});
    EXPECT_NE(xmllint(folder / "rig.xml"), 0) << bad;
    EXPECT_EQ(run_teds({"validate", folder / "rig.xml"}).status, 1) << bad;
  }
}

}  // namespace
}  // namespace leafwise::test
