// What a format holds that the model leaves out or simplifies, gathered into one warning of each
// kind.
#pragma once

#include "host/io/schema/records.hpp"

namespace rarenet {

class Caveats {
 public:
  /// `subject` is as in "pump 7", and `message` is true of any number of them.
  void add(Caveat::For question, const Text& text, size_t offset, const std::string& subject,
           const std::string& message);

  /// A shunt's conductance takes power, but is not counted as a load.
  void add_shunt(const Text& text, size_t offset, const std::string& subject, double megawatts);

  /// Once the document has its loads.
  void write_to(Document& document) const;

 private:
  struct Kind {
    Caveat::For question;
    std::string first;  ///< The place and the subject.
    std::string message;
    size_t count = 0;
  };

  std::vector<Kind> kinds_;
  std::string first_shunt_;
  double shunt_megawatts_ = 0;
};

/// An empty document for a power tool's file.
Document power_document(const Text& text, std::string format);

inline constexpr const char* kStorageCaveat =
    "storage neither gives nor takes anything here; if it should, give its node a supply or a load "
    "with --nodes";
inline constexpr const char* kLossCaveat =
    "what is lost on the way is not counted, so all that enters arrives";

}  // namespace rarenet
