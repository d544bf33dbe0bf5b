/* kiln-run's flags, for its parser, its help and its manual page.
 *
 *   FLAG(name, spelling, its argument or "", description) */
#pragma once

#define FLAG_LIST(FLAG)                                                                                                \
    FLAG(XVFB, "xvfb", "", "Start a private X server for the program, and end it afterwards.")                         \
    FLAG(CAPTURE, "capture", "DIR", "Save each frame that the program presents as DIR/frame-NNNNNN.png.")              \
    FLAG(FRAMES, "frames", "LIST",                                                                                     \
         "Save, compare or inspect only these frames, counted from 1, such as 1,10-12,100-.")                          \
    FLAG(CLOCK, "clock", "FPS",                                                                                        \
         "Give the program a steady time: a fixed start, and a step of 1/FPS seconds for each frame.")                 \
    FLAG(STOP, "stop", "", "End the program after the last frame that --frames lists, with status 0.")                 \
    FLAG(EXPECT, "expect", "DIR",                                                                                      \
         "Compare the frames with the references in DIR. If one differs or is missing, fail, and show it in "          \
         "DIR/failed/index.html.")                                                                                     \
    FLAG(UPDATE, "update", "", "Record the frames as the references of --expect, instead of comparing them.")          \
    FLAG(TOLERANCE, "tolerance", "LEVELS[,PIXELS[%]]",                                                                 \
         "Let each channel be out by LEVELS of 255, and let PIXELS pixels be out by more. Default: 0.")                \
    FLAG(READ_BACKS, "read-backs", "", "Count each read-back of colours as a frame, instead of each swap.")            \
    FLAG(COMPARE, "compare", "FILE",                                                                                   \
         "Run no program, but hold this PNG file to the reference of the same name in the folder of --expect.")        \
    FLAG(PIXEL, "pixel", "X,Y",                                                                                        \
         "Print the history of the pixel at X,Y from the top left, in each frame. It can be given up to 8 times.")     \
    FLAG(INSPECT, "inspect", "DIR",                                                                                    \
         "Write DIR/index.html, a page that shows each draw of each frame, and the same as DIR/inspection.json.")      \
    FLAG(FAIL_ON_ERROR, "fail-on-error", "",                                                                           \
         "Report GL errors, and what would break on a GPU. If there is any, exit with 1 where the program would have " \
         "exited with 0.")                                                                                             \
    FLAG(GLVND, "glvnd", "", "Reach Kiln only through the system's libglvnd, without the drop-in libraries.")          \
    FLAG(INFO, "info", "",                                                                                             \
         "Print the version, the options in force (for PROGRAM, if given) and which platforms work.")                  \
    FLAG(HELP, "help", "", "Print this help.")                                                                         \
    FLAG(VERSION, "version", "", "Print the version and the pixel revision.")
