// Turns selvedge's results into Open CASCADE's shapes.
#pragma once

#include <selvedge.h>

#include <TopoDS_Shape.hxx>
#include <stdexcept>

// Throws the library's message unless a call went well.
inline void check(SelvedgeStatus status) {
  if (status != SELVEDGE_STATUS_OK) throw std::runtime_error(selvedge_message());
}

// Frees a handle at the end of a scope.
struct Owned {
  SelvedgeHandle handle;
  explicit Owned(SelvedgeHandle handle = 0) : handle(handle) {}
  Owned(const Owned &) = delete;
  Owned &operator=(const Owned &) = delete;
  ~Owned() { selvedge_free(handle); }
};

// A TopoDS_Solid, or a compound if there are more or fewer bodies than one. Nothing is sewn or healed.
TopoDS_Shape to_occt(SelvedgeHandle solid);
