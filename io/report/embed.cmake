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
file(READ ${folder}/view.py vh_view_script)

set(code "#include \"io/report/templates.h\"\n")
foreach(name vh_page_start vh_page_end vh_view_script)
  string(HEX "${${name}}" digits)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  string(APPEND code "const unsigned char ${name}[] = {${bytes}0};\n")
endforeach()
file(WRITE ${OUTPUT} "${code}")
