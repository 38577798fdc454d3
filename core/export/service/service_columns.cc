#include "core/export/service/service_columns.h"

#include <cmath>

namespace linecover {

nlohmann::ordered_json FieldsOf(const Network& network, const ServiceRecord& record) {
  using Value = nlohmann::ordered_json;
  const auto text = [](const std::string& own) { return own.empty() ? Value() : Value(own); };
  const auto ordinal = [](int number) { return number > 0 ? Value(number) : Value(); };
  const auto tenths = [](double value) { return std::round(10 * value) / 10; };
  const auto seconds = [&](std::optional<double> own) {
    return own ? Value(tenths(*own)) : Value();
  };
  const bool any = record.edge != kNone;  // Without a record, only the names count.
  const Pass pass = {record.edge, record.way == Access::kBackward};
  const bool directed = any && record.way != Access::kBoth;
  const double length_m = any ? ToMetres(network.edge(record.edge).length) : 0;
  Value fields = Value::object();
  fields["edge_id"] = text(any ? network.edge_name(record.edge) : "");
  fields["status"] = NameOf(record.status);
  fields["name"] = text(any ? network.street_name(record.edge) : "");
  fields["from"] = text(directed ? network.vertex_name(network.tail(pass)) : "");
  fields["to"] = text(directed ? network.vertex_name(network.head(pass)) : "");
  fields["kerb"] = text(NameOf(record.kerb));
  fields["pass"] = record.pass;
  fields["length_m"] = length_m;
  fields["followed_m"] = std::min(length_m, tenths(record.share * length_m));
  fields["unseen_m"] = std::min(length_m, tenths(record.unseen_m));
  for (const auto& [prefix, own] : {std::pair("", &record.served), {"planned_", &record.planned}}) {
    const std::string name = prefix;
    fields[name + "team"] = ordinal(own->team);
    fields[name + "robot"] = ordinal(own->robot);
    fields[name + "day"] = ordinal(own->day);
    fields[name + "start_s"] = seconds(own->start_s);
    fields[name + "time"] = text(own->time);
  }
  fields["window"] = text(any ? network.rules(record.edge).WindowOf(record.kerb) : "");
  fields["in_window"] = record.in_window ? Value(*record.in_window ? 1 : 0) : Value();
  fields["reason"] = text(record.reason ? Describe(*record.reason) : "");
  return fields;
}

}  // namespace linecover
