# Defines the target selvedge::occt, or sets selvedge_NOT_FOUND_MESSAGE. It uses the Open CASCADE that the project has
# found already, and else looks for one. Debian's own package file needs every module, so that one is not loaded here.
function(_selvedge_add_occt)
  set(missing "")
  find_path(SELVEDGE_OCCT_HEADERS TopoDS_Shape.hxx HINTS ${OpenCASCADE_INCLUDE_DIR} PATH_SUFFIXES opencascade)
  if(NOT SELVEDGE_OCCT_HEADERS)
    set(missing "TopoDS_Shape.hxx")
  endif()
  set(libraries selvedge::selvedge)
  foreach(toolkit TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
    if(TARGET ${toolkit})
      list(APPEND libraries ${toolkit})
    else()
      find_library(SELVEDGE_${toolkit} ${toolkit})
      list(APPEND libraries "${SELVEDGE_${toolkit}}")
      if(NOT SELVEDGE_${toolkit})
        set(missing ${toolkit})
      endif()
    endif()
  endforeach()
  if(missing)
    set(selvedge_NOT_FOUND_MESSAGE
        "The component occt needs ${missing}: install Open CASCADE, or add it to CMAKE_PREFIX_PATH." PARENT_SCOPE)
    return()
  endif()
  add_library(selvedge::occt INTERFACE IMPORTED)
  set_target_properties(selvedge::occt PROPERTIES
    INTERFACE_COMPILE_FEATURES cxx_std_17
    INTERFACE_INCLUDE_DIRECTORIES "${SELVEDGE_OCCT_HEADERS}"
    INTERFACE_LINK_LIBRARIES "${libraries}")
endfunction()

if(NOT TARGET selvedge::occt)
  _selvedge_add_occt()
endif()
