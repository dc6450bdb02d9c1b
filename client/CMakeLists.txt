# Gives TARGET the content of FILE, such as page.css, as the string NAME of the header
# embedded_text/page_css.h.
function(hydrosched_embed_text target name file)
  file(READ ${file} text)
  string(MAKE_C_IDENTIFIER ${file} stem)
  file(CONFIGURE OUTPUT embedded_text/${stem}.h @ONLY
    CONTENT "#pragma once\ninline constexpr char @name@[] = R\"embedded(@text@)embedded\";\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  target_include_directories(${target} SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

add_subdirectory(text)
add_subdirectory(input)
add_subdirectory(output)
add_subdirectory(service)
add_subdirectory(commands)
