/* Counting refreshes and swaps. A loaded machine may make anything late, so these check only that nothing is early. */
#include "winsys/glx_window.h"

#define WAIT_FOR_REFRESH LOOK_UP(PFNGLXWAITFORMSCOMLPROC, "glXWaitForMscOML")
#define SWAP_AT LOOK_UP(PFNGLXSWAPBUFFERSMSCOMLPROC, "glXSwapBuffersMscOML")

struct counts {
    int64_t time, refreshes, swaps;
};

static struct counts read_counts(void)
{
    struct counts now;
    assert_true(LOOK_UP(PFNGLXGETSYNCVALUESOMLPROC, "glXGetSyncValuesOML")(display, window, &now.time, &now.refreshes,
                                                                           &now.swaps));
    return now;
}

static void a_wait_lasts_until_its_refresh(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    int32_t over, under;
    assert_true(LOOK_UP(PFNGLXGETMSCRATEOMLPROC, "glXGetMscRateOML")(display, window, &over, &under));
    struct counts start = read_counts(), end;
    assert_true(WAIT_FOR_REFRESH(display, window, start.refreshes + 5, 0, 0, &end.time, &end.refreshes, &end.swaps));
    assert_true(end.refreshes >= start.refreshes + 5);
    assert_true(end.time - start.time >= 3 * INT64_C(1000000) * under / over);
    assert_int_equal(end.swaps, 0);
    assert_false(WAIT_FOR_REFRESH(display, window, 0, 2, 2, &end.time, &end.refreshes, &end.swaps));

    unsigned before, after;
    assert_int_equal(LOOK_UP(PFNGLXGETVIDEOSYNCSGIPROC, "glXGetVideoSyncSGI")(&before), Success);
    PFNGLXWAITVIDEOSYNCSGIPROC wait = LOOK_UP(PFNGLXWAITVIDEOSYNCSGIPROC, "glXWaitVideoSyncSGI");
    assert_int_equal(wait(8, (int)((before + 3) % 8), &after), Success);
    assert_in_range(after - before, 3, INT32_MAX);
    assert_int_equal(wait(0, 0, &after), GLX_BAD_VALUE);
}

static void swaps_are_counted_and_keep_their_time(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    glXSwapBuffers(display, window);
    struct counts start = read_counts(), end;
    assert_int_equal(start.swaps, 1);
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    assert_int_equal(SWAP_AT(display, window, start.refreshes + 2, 0, 0), 2);
    assert_int_equal(SWAP_AT(display, window, 0, 0, 0), 3);
    assert_int_equal(SWAP_AT(display, window, -1, 0, 0), -1);
    assert_true(LOOK_UP(PFNGLXWAITFORSBCOMLPROC, "glXWaitForSbcOML")(display, window, 3, &end.time, &end.refreshes,
                                                                     &end.swaps));
    assert_int_equal(end.swaps, 3);
    assert_true(end.refreshes >= start.refreshes + 3);
    assert_int_equal(x_pixel(display, window, 3, 3) & (visual->red_mask | visual->green_mask), visual->green_mask);
}

static void a_negative_interval_lets_late_swaps_tear(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    for (int interval = -2; interval <= 2; interval += 2) {
        LOOK_UP(PFNGLXSWAPINTERVALEXTPROC, "glXSwapIntervalEXT")(display, window, interval);
        assert_int_equal(query(window, GLX_SWAP_INTERVAL_EXT), interval ? 2 : 0);
        assert_int_equal(query(window, GLX_LATE_SWAPS_TEAR_EXT), interval < 0);
    }
}

int run_sync_tests(void)
{
    const struct CMUnitTest tests[] = {
        window_test(a_wait_lasts_until_its_refresh),
        window_test(swaps_are_counted_and_keep_their_time),
        window_test(a_negative_interval_lets_late_swaps_tear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
