/* kiln-run's flags, for its parser, its help and its manual page.
 *
 *   FLAG(name, spelling, its argument or "", description) */
#pragma once

#define FLAG_LIST(FLAG)                                                                                                \
    FLAG(XVFB, "xvfb", "", "Start a private X server for the program, and end it afterwards.")                         \
    FLAG(CAPTURE, "capture", "DIR", "Save each frame that the program presents as DIR/frame-NNNNNN.png.")              \
    FLAG(FRAMES, "frames", "LIST", "Save only these frames, counted from 1, such as 1,10-12,100-.")                    \
    FLAG(FAIL_ON_ERROR, "fail-on-error", "",                                                                           \
         "Report GL errors, and what would break on a GPU. If there is any, exit with 1 where the program would have " \
         "exited with 0.")                                                                                             \
    FLAG(GLVND, "glvnd", "", "Reach Kiln only through the system's libglvnd, without the drop-in libraries.")          \
    FLAG(INFO, "info", "",                                                                                             \
         "Print the version, the options in force (for PROGRAM, if given) and which platforms work.")                  \
    FLAG(HELP, "help", "", "Print this help.")                                                                         \
    FLAG(VERSION, "version", "", "Print the version and the pixel revision.")
