// The C library's statuses as exceptions, and its handles as objects.
#pragma once

#include <selvedge.h>

#include <TopoDS_Face.hxx>
#include <stdexcept>
#include <string>

namespace selvedge::occt {

// Why there is no result.
class Error : public std::runtime_error {
 public:
  Error(SelvedgeStatus status, const std::string &cause, const TopoDS_Face &face = {})
      : std::runtime_error(cause), status(status), face(face) {}

  SelvedgeStatus Status() const { return status; }

  // The face of an operand that the message names, or a null one.
  const TopoDS_Face &Face() const { return face; }

 private:
  SelvedgeStatus status;
  TopoDS_Face face;
};

// Throws the library's message unless a call went well.
inline void Check(SelvedgeStatus status) {
  if (status != SELVEDGE_STATUS_OK) throw Error(status, selvedge_message());
}

// Frees a handle at the end of a scope.
struct Owned {
  SelvedgeHandle handle;
  explicit Owned(SelvedgeHandle handle = 0) : handle(handle) {}
  Owned(const Owned &) = delete;
  Owned &operator=(const Owned &) = delete;
  ~Owned() { selvedge_free(handle); }
};

}  // namespace selvedge::occt
