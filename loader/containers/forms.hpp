// The forms of container. Each is defined in a file of its own.
#pragma once

#include "loader/containers/container.hpp"

namespace s370::loader {

extern const ContainerForm tape_form, xmit_form, vmarc_form, unload_form;

inline constexpr const ContainerForm* container_forms[] = {&tape_form, &xmit_form, &vmarc_form,
                                                           &unload_form};

/// Whether a data set with this first record is a library that IEBCOPY has unloaded.
bool is_unload_header(Bytes record);

}  // namespace s370::loader
