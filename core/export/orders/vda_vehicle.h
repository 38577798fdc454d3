#pragma once

// What a vehicle accepts in a VDA 5050 order. It has to reject one with any optional field or
// action that it does not support.

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/base/fault.h"
#include "core/export/orders/order_options.h"

namespace linecover {

struct VdaVehicle {
  // From the options and their factsheet. Adds a fault under "orders." for each thing that is
  // wrong.
  static VdaVehicle Of(const OrderOptions& options, std::vector<Fault>& faults);

  // By the standard's name for an optional field. "actions" is the cover action.
  bool Takes(const std::string& field) const { return !omitted.contains(field); }

  std::string version = "2.1.0";
  std::string manufacturer;   // Empty if neither says.
  std::string serial_number;  // Likewise.
  std::string cover_action;
  std::set<std::string> omitted;
  // The rest is known only from a factsheet.
  std::set<std::string> required;        // Optional fields that the vehicle cannot do without.
  std::map<std::string, double> limits;  // Such as "order.nodes", "idLen" and "speedMax".
  std::vector<std::string> warnings;
};

}  // namespace linecover
