import pickle

from hypothesis import given
from hypothesis import strategies as st

from lc_mapper.map.changes import ChangeTracker
from lc_mapper.map.editing import forget_landmark, name_landmark
from lc_mapper.map.hold import Hold
from lc_mapper.map.replicas import ReplicaFeed, analyse_copy
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Observation, Report
from support.maps import copied_content, report_of
from support.sites import site_of

VIEWS = st.sets(st.integers(1, 6), min_size=1).map(lambda view: tuple(sorted(view)))


@given(st.lists(st.tuples(st.sampled_from(["hear", "hear", "name", "forget", "ban", "save", "job"]), VIEWS)))
def test_a_workers_copy_is_the_map_at_each_job(steps):
    site = SiteMap()
    tracker, feed = ChangeTracker(site, {}, Hold()), ReplicaFeed(site)
    for number, (step, view) in enumerate([*steps, ("job", ())]):
        if step == "hear":
            site.record(report_of(view))
        elif step == "name":
            name_landmark(site, view[0], f"room {number}")
        elif step in ("forget", "ban"):
            forget_landmark(site, view[0], step == "ban")
        else:
            feed.follow(tracker.take())
        if step == "job":
            assert analyse_copy(pickle.loads(pickle.dumps(feed.take())), copied_content) == copied_content(
                site
            )


def test_a_later_job_carries_only_what_is_new():
    site = site_of((1, 2), (2, 3))
    tracker, feed = ChangeTracker(site, {}, Hold()), ReplicaFeed(site)
    feed.follow(tracker.take())
    feed.take()
    site.record(Report((), [Observation((3, 4))]))
    feed.follow(tracker.take())
    changes, afresh = feed.take()
    assert (changes.evidence.observations, afresh) == ({((3, 4), False): 1}, False)
