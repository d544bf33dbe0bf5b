/* Counting refreshes and swaps, and waiting for them: GLX_OML_sync_control and GLX_SGI_video_sync. */
#include "winsys/glx/glx_objects.h"
#include "winsys/refresh.h"

static struct glx_drawable *find_drawable(Display *display, GLXDrawable id)
{
    return glx_find_drawable(display, X_GLXVendorPrivateWithReply, id, NULL);
}

static bool is_valid(struct refresh_goal goal)
{
    return goal.count >= 0 && goal.divisor >= 0 && goal.remainder >= 0 &&
           (!goal.divisor || goal.remainder < goal.divisor);
}

static Bool give_counts(const struct client_surface *surface, struct refresh refresh, int64_t *ust, int64_t *msc,
                        int64_t *sbc)
{
    if (ust)
        *ust = refresh.microseconds;
    if (msc)
        *msc = refresh.count;
    if (sbc)
        *sbc = surface->swap_count;
    return True;
}

Bool glXWaitForMscOML(Display *dpy, GLXDrawable drawable, int64_t target_msc, int64_t divisor, int64_t remainder,
                      int64_t *ust, int64_t *msc, int64_t *sbc)
{
    struct refresh_goal goal = {target_msc, divisor, remainder};
    HELD struct glx_drawable *found = is_valid(goal) ? find_drawable(dpy, drawable) : NULL;
    struct refresh reached;
    return found && refresh_wait(&found->base, goal, &reached) && give_counts(&found->base, reached, ust, msc, sbc);
}

Bool glXGetSyncValuesOML(Display *dpy, GLXDrawable drawable, int64_t *ust, int64_t *msc, int64_t *sbc)
{
    return glXWaitForMscOML(dpy, drawable, 0, 0, 0, ust, msc, sbc);
}

Bool glXWaitForSbcOML(Display *dpy, GLXDrawable drawable, int64_t target_sbc, int64_t *ust, int64_t *msc, int64_t *sbc)
{
    HELD struct glx_drawable *found = target_sbc >= 0 ? find_drawable(dpy, drawable) : NULL;
    struct refresh reached;
    return found && refresh_wait_for_swaps(&found->base, target_sbc, &reached) &&
           give_counts(&found->base, reached, ust, msc, sbc);
}

int64_t glXSwapBuffersMscOML(Display *dpy, GLXDrawable drawable, int64_t target_msc, int64_t divisor, int64_t remainder)
{
    struct refresh_goal goal = {target_msc, divisor, remainder};
    HELD struct glx_drawable *found = is_valid(goal) ? find_drawable(dpy, drawable) : NULL;
    return !found ? -1 : found->provisional ? 0 : refresh_swap(&found->base, goal);
}

Bool glXGetMscRateOML(Display *dpy, GLXDrawable drawable, int32_t *numerator, int32_t *denominator)
{
    HELD struct glx_drawable *found = find_drawable(dpy, drawable);
    if (!found || !numerator || !denominator)
        return False;
    refresh_get_rate(&found->base, numerator, denominator);
    return True;
}

static int wait_for_video(struct refresh_goal goal, unsigned *count)
{
    struct client_surface *surface = glx_current_surface();
    struct refresh reached;
    if (!surface || !refresh_wait(surface, goal, &reached))
        return GLX_BAD_CONTEXT;
    if (count)
        *count = (unsigned)reached.count;
    return Success;
}

int glXGetVideoSyncSGI(unsigned *count)
{
    return wait_for_video((struct refresh_goal){0}, count);
}

/* Programs write the remainder as `count + 1`, with or without reducing it. */
int glXWaitVideoSyncSGI(int divisor, int remainder, unsigned *count)
{
    if (divisor <= 0 || remainder < 0)
        return GLX_BAD_VALUE;
    return wait_for_video((struct refresh_goal){0, divisor, remainder % divisor}, count);
}
