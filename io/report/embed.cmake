# Writes OUTPUT, the C file that defines what templates.h declares. The page's style sheet and
# scripts go inside it, and it is cut in two where the data belongs.

set(folder ${CMAKE_CURRENT_LIST_DIR})
file(READ ${folder}/page/report.html page)

file(READ ${folder}/page/report.css style)
string(REPLACE "<link rel=\"stylesheet\" href=\"report.css\">" "<style>\n${style}</style>" page
               "${page}")
file(GLOB scripts RELATIVE ${folder}/page ${folder}/page/*.js)
foreach(name ${scripts})
  file(READ ${folder}/page/${name} script)
  string(REPLACE "<script src=\"${name}\">" "<script>\n${script}" page "${page}")
endforeach()

string(FIND "${page}" "@DATA@" cut)
string(SUBSTRING "${page}" 0 ${cut} vh_page_start)
math(EXPR cut "${cut} + 6")
string(SUBSTRING "${page}" ${cut} -1 vh_page_end)

# Users get the scene as one file: its description, the imports of all its modules, and their code.
file(READ ${folder}/scene/__init__.py settings)
string(REGEX MATCH "^\"\"\"[^\"]*\"\"\"\n" description "${settings}")
string(REPLACE "${description}" "" scene "${settings}")
foreach(name sample colours reading geometry lines views layout command)
  file(READ ${folder}/scene/${name}.py module)
  string(REGEX REPLACE "\nfrom \\.[a-z]* import (\\([^)]*\\)|[^\n]*)" "" module "${module}")
  string(REGEX MATCHALL "\n(from [^ ]+ )?import [^\n]*" own_imports "${module}")
  string(REGEX REPLACE "\n(from [^ ]+ )?import [^\n]*" "" module "${module}")
  string(REGEX REPLACE "^\"\"\"([^\"]*)\\.\"\"\"\n+" "\n\n# ---- \\1 ----\n\n\n" module "${module}")
  list(APPEND imports ${own_imports})
  string(APPEND scene "${module}")
endforeach()
while(imports MATCHES ", ")
  list(TRANSFORM imports REPLACE "^(.* import )([^,]*), " "\\1\\2;\\1")
endwhile()
list(REMOVE_DUPLICATES imports)
list(SORT imports)
list(JOIN imports "" imports)
set(vh_view_script "${description}${imports}\n${scene}")

set(code "#include \"io/report/templates.h\"\n")
foreach(name vh_page_start vh_page_end vh_view_script)
  string(HEX "${${name}}" digits)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  string(APPEND code "const unsigned char ${name}[] = {${bytes}0};\n")
endforeach()
file(WRITE ${OUTPUT} "${code}")
