/* Counts the frames of this process, for what hangs on them: capture, the inspector, the steady clock, and kiln-run's
 * --stop. */
#pragma once

/* Called for each new context. It does nothing unless one of those is asked for. */
void frames_start(void);
/* Ends the process if its last frame has been shown. Exit handlers may call GL, so the caller holds no lock. */
void frames_stop_if_done(void);
