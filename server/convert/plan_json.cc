// To spell out zeros, protobuf's own printer builds a tree of 5 KB for each step. So this walks the
// message by reflection, and leaves to that printer only the values that have rules of their own.

#include "server/convert/plan_json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/wrappers.pb.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

class JsonPrinter {
 public:
  using Field = google::protobuf::FieldDescriptor;
  using Message = google::protobuf::Message;

  explicit JsonPrinter(const Context& context) : context_(context) {}

  absl::StatusOr<std::string> Print(const Message& message) && {
    AddMessage(message);
    RETURN_IF_ERROR(context_.Check());
    if (!fault_.empty()) return absl::InternalError(fault_);
    return std::move(json_ += '\n');
  }

 private:
  void AddMessage(const Message& message) {
    const google::protobuf::Descriptor& type = *message.GetDescriptor();
    if (type.well_known_type() != google::protobuf::Descriptor::WELLKNOWNTYPE_UNSPECIFIED)
      return AddByLibrary(message);
    json_ += '{';
    for (int i = 0; i < type.field_count(); ++i) {
      const Field* const field = type.field(i);
      if (field->has_presence() && !message.GetReflection()->HasField(message, field)) continue;
      absl::StrAppend(&json_, json_.back() == '{' ? "\"" : ",\"", field->name(), "\":");
      field->is_repeated() ? AddList(message, field) : AddValue(message, field, -1);
    }
    json_ += '}';
  }

  // The API's maps have keys of text.
  void AddList(const Message& message, const Field* field) {
    const google::protobuf::Reflection& fields = *message.GetReflection();
    json_ += field->is_map() ? '{' : '[';
    for (int i = 0; i < fields.FieldSize(message, field) && !context_.stopped(); ++i) {
      if (i > 0) json_ += ',';
      if (!field->is_map()) {
        AddValue(message, field, i);
        continue;
      }
      const Message& entry = fields.GetRepeatedMessage(message, field, i);
      AddValue(entry, field->message_type()->map_key(), -1);
      json_ += ':';
      AddValue(entry, field->message_type()->map_value(), -1);
    }
    json_ += field->is_map() ? '}' : ']';
  }

  // `index` is negative unless the field is repeated.
  void AddValue(const Message& message, const Field* field, int index) {
    using Fields = google::protobuf::Reflection;
    const Fields& fields = *message.GetReflection();
    const auto get = [&](auto single, auto repeated) {
      return index < 0 ? (fields.*single)(message, field)
                       : (fields.*repeated)(message, field, index);
    };
    switch (field->cpp_type()) {
      case Field::CPPTYPE_INT32:
        return absl::StrAppend(&json_, get(&Fields::GetInt32, &Fields::GetRepeatedInt32));
      case Field::CPPTYPE_UINT32:
        return absl::StrAppend(&json_, get(&Fields::GetUInt32, &Fields::GetRepeatedUInt32));
      case Field::CPPTYPE_INT64:
        return AddText(absl::StrCat(get(&Fields::GetInt64, &Fields::GetRepeatedInt64)));
      case Field::CPPTYPE_UINT64:
        return AddText(absl::StrCat(get(&Fields::GetUInt64, &Fields::GetRepeatedUInt64)));
      case Field::CPPTYPE_DOUBLE:
        return AddReal(get(&Fields::GetDouble, &Fields::GetRepeatedDouble));
      case Field::CPPTYPE_FLOAT:
        return AddReal(get(&Fields::GetFloat, &Fields::GetRepeatedFloat));
      case Field::CPPTYPE_BOOL:
        return absl::StrAppend(&json_,
                               get(&Fields::GetBool, &Fields::GetRepeatedBool) ? "true" : "false");
      case Field::CPPTYPE_ENUM:
        return AddText(get(&Fields::GetEnum, &Fields::GetRepeatedEnum)->name());
      case Field::CPPTYPE_STRING:
        return AddText(get(&Fields::GetString, &Fields::GetRepeatedString),
                       field->type() == Field::TYPE_BYTES);
      case Field::CPPTYPE_MESSAGE:
        return AddMessage(index < 0 ? fields.GetMessage(message, field)
                                    : fields.GetRepeatedMessage(message, field, index));
    }
  }

  // With the digits that the type always holds, or with all if those would change it.
  template <typename Real>
  void AddReal(Real number) {
    if (!std::isfinite(number)) return AddWrapped<google::protobuf::DoubleValue>(number);
    using Limits = std::numeric_limits<Real>;
    std::array<char, 32> text = {};
    const auto print = [&](int digits) {
      return std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits)
          .ptr;
    };
    char* const end = print(Limits::digits10);
    Real read = 0;
    std::from_chars(text.begin(), end, read);
    json_.append(text.begin(), read == number ? end : print(Limits::max_digits10));
  }

  void AddText(const std::string& text, bool binary = false) {
    const auto is_plain = [](char c) {
      return absl::ascii_isprint(c) && c != '"' && c != '\\' && c != '<' && c != '>';
    };
    if (binary) return AddWrapped<google::protobuf::BytesValue>(text);
    if (!std::ranges::all_of(text, is_plain))
      return AddWrapped<google::protobuf::StringValue>(text);
    absl::StrAppend(&json_, "\"", text, "\"");
  }

  template <typename Wrapper, typename Value>
  void AddWrapped(const Value& value) {
    Wrapper wrapper;
    wrapper.set_value(value);
    AddByLibrary(wrapper);
  }

  void AddByLibrary(const Message& message) {
    std::string text;
    const auto printed = google::protobuf::util::MessageToJsonString(message, &text);
    if (!printed.ok()) fault_ = printed.ToString();
    json_ += text;
  }

  const Context& context_;
  std::string json_;
  std::string fault_;
};

}  // namespace

absl::StatusOr<std::string> WriteJson(const v1::Plan& plan, const Context& context) {
  return JsonPrinter(context).Print(plan);
}

}  // namespace linecover
