#include "server/convert/plan_json.h"

#include <google/protobuf/util/json_util.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/random.h"

namespace linecover {
namespace {

using JsonField = google::protobuf::FieldDescriptor;

// Gives some of the fields awkward values.
void FillAtRandom(google::protobuf::Message& message, Random& random) {
  const google::protobuf::Reflection& fields = *message.GetReflection();
  const std::array texts = {"", "plain", "<a href=\"\\\">\n\t\x7f", "Østergade \u2028 🛴"};
  const std::array<double, 7> numbers = {0, 100'000, 0.1, 1 / 3.0, -2e-300, 1e21, INFINITY};
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const JsonField* const field = message.GetDescriptor()->field(i);
    const auto set = [&](auto single, auto repeated, auto value) {
      (fields.*(field->is_repeated() ? repeated : single))(&message, field, value);
    };
    using Fields = google::protobuf::Reflection;
    for (int count = random.Below(field->is_map() ? 2 : 3); count > 0; --count) {
      if (field->cpp_type() == JsonField::CPPTYPE_MESSAGE) {
        FillAtRandom(*(field->is_repeated() ? fields.AddMessage(&message, field)
                                            : fields.MutableMessage(&message, field)),
                     random);
      } else if (field->cpp_type() == JsonField::CPPTYPE_STRING) {
        set(&Fields::SetString, &Fields::AddString, random.Pick(texts));
      } else if (field->cpp_type() == JsonField::CPPTYPE_DOUBLE) {
        set(&Fields::SetDouble, &Fields::AddDouble, random.Pick(numbers));
      } else if (field->cpp_type() == JsonField::CPPTYPE_INT32) {
        set(&Fields::SetInt32, &Fields::AddInt32, random.Below(1000));
      } else if (field->cpp_type() == JsonField::CPPTYPE_INT64) {
        set(&Fields::SetInt64, &Fields::AddInt64, random.Below(1000));
      } else if (field->cpp_type() == JsonField::CPPTYPE_ENUM) {
        set(&Fields::SetEnumValue, &Fields::AddEnumValue, random.Below(2));
      } else if (field->cpp_type() == JsonField::CPPTYPE_BOOL) {
        set(&Fields::SetBool, &Fields::AddBool, true);
      }
    }
  }
}

TEST(PlanJson, SaysWhatProtobufsOwnPrinterDoes) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    v1::Plan plan;
    FillAtRandom(plan, random);
    std::string theirs;
    ASSERT_TRUE(MessageToJsonString(plan, &theirs, options).ok());
    const std::string ours = WriteJson(plan, {}).value();
    ASSERT_EQ(nlohmann::json::diff(nlohmann::json::parse(theirs), nlohmann::json::parse(ours)),
              nlohmann::json::array());
    EXPECT_EQ(ours.size(), theirs.size() + 1);
  }
}

}  // namespace
}  // namespace linecover
