import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import yaml
from rosbags.typesys import get_types_from_msg

from sim import load_scene
from sim.studies import cluster
from tests.sim.forces.support import (
    EPOCH,
    PUSH,
    STEP,
    TYPES,
    assert_is,
    header,
    load,
    refused,
    ros_types,
    wrench_messages,
    write_bag,
    write_push_bag,
)

KINDS = ["ros1", "sqlite3", "mcap"]


def forget_definitions(bag):
    """Make the bag like those that ROS 2 Humble records."""
    with closing(sqlite3.connect(bag / "push.db3")) as database, database:
        database.execute("DROP TABLE message_definitions")
        database.execute("UPDATE schema SET schema_version = 3")


def franka_bag(folder, kind, **more):
    types, name = ros_types(kind), "franka_msgs/msg/FrankaState"
    definition = "std_msgs/Header header\nfloat64[3] F_x_Cee\nfloat64[6] O_F_ext_hat_K\nbool ok"
    types.register(get_types_from_msg(definition, name))
    states = [
        types.types[name](header(kind, EPOCH + step * STEP), np.ones(3), -wrench, True)
        for step, wrench in enumerate(PUSH)
    ]
    return write_bag(folder, kind, {"/states": states, **more}, types=types)


@pytest.mark.parametrize(
    ("kind", "compression"),
    [
        ("ros1", "BZ2"),
        ("ros1", "LZ4"),
        ("sqlite3", "FILE"),
        ("sqlite3", "MESSAGE"),
        ("mcap", "STORAGE"),
    ],
)
def test_compressed_bags(tmp_path, kind, compression):
    assert_is(load(write_push_bag(tmp_path, kind, PUSH, compression)), PUSH)


@pytest.mark.parametrize("name", ["", "metadata.yaml", "push.db3"])
@pytest.mark.parametrize("place", ["plain", "trial #2, 50%25"])
def test_a_ros_2_bag_by_its_folder_or_a_file_in_it(tmp_path, name, place):
    write_push_bag(tmp_path, "sqlite3", PUSH).rename(tmp_path / place)
    assert_is(load(tmp_path / place / name), PUSH)


@pytest.mark.parametrize("kind", KINDS)
def test_topics_with_a_wrench_are_listed(tmp_path, kind):
    topics = {
        "/chatter": [TYPES[kind].types["std_msgs/msg/String"]("hello")],
        "/ft": wrench_messages(kind, PUSH),
        "/ft_raw": wrench_messages(kind, 2 * PUSH),
    }
    bag = write_bag(tmp_path, kind, topics)
    assert ": '/ft', '/ft_raw'. Pick one with --topic" in refused(bag)
    assert_is(load(bag, topic="/ft"), PUSH)
    assert_is(load(bag, topic="raw"), 2 * PUSH)


def test_a_wrong_topic_is_refused_even_if_there_is_only_one(tmp_path):
    bag = write_push_bag(tmp_path, "ros1", PUSH)
    assert "'/left'" in refused(bag, topic="/left", columns="4,5,6")


@pytest.mark.parametrize("stamp", [0, EPOCH])
def test_the_time_of_receipt_replaces_stamps_that_stand_still(tmp_path, stamp):
    messages = wrench_messages("mcap", PUSH, lambda step: stamp)
    assert_is(load(write_bag(tmp_path, "mcap", {"/ft": messages}, jitter=0)), PUSH)


@pytest.mark.parametrize("kind", KINDS)
def test_a_type_that_only_the_bag_defines(tmp_path, kind):
    assert_is(load(franka_bag(tmp_path, kind)), PUSH)


def test_a_bag_without_definitions(tmp_path):
    bag = franka_bag(tmp_path, "sqlite3", ft=wrench_messages("sqlite3", PUSH))
    forget_definitions(bag)
    assert_is(load(bag), PUSH)
    assert "does not define its type, franka_msgs/msg/FrankaState" in refused(bag, topic="/states")


def test_a_split_bag_whose_metadata_disagrees_with_its_files_on_the_quality_of_service(tmp_path):
    messages = wrench_messages("sqlite3", PUSH)
    bag = write_bag(tmp_path, "sqlite3", {"/ft": messages[:10]})
    rest = write_bag(bag, "sqlite3", {"/ft": messages[10:]})
    (rest / "push.db3").rename(bag / "push_1.db3")
    metadata = yaml.safe_load((bag / "metadata.yaml").read_text())
    facts = metadata["rosbag2_bagfile_information"]
    facts["relative_file_paths"].append("push_1.db3")
    forever = {"sec": 0, "nsec": 0}
    facts["topics_with_message_count"][0]["topic_metadata"]["offered_qos_profiles"] = [
        dict.fromkeys(["history", "reliability", "durability", "liveliness"], "unknown")
        | dict.fromkeys(["deadline", "lifespan", "liveliness_lease_duration"], forever)
        | {"depth": 0, "avoid_ros_namespace_conventions": False}
    ]
    (bag / "metadata.yaml").write_text(yaml.dump(metadata))
    assert_is(load(bag), PUSH)


def test_bags_that_are_not_whole(tmp_path):
    ros1 = write_push_bag(tmp_path, "ros1", PUSH)
    ros1.write_bytes(ros1.read_bytes()[:5000])
    assert "rosbag reindex" in refused(ros1)
    bag = write_push_bag(tmp_path, "mcap", PUSH)
    (bag / "push.mcap").rename(bag / "other.mcap")
    assert "names 'push.mcap', which is missing" in refused(bag)
    if hasattr(os, "mkfifo"):
        os.mkfifo(bag / "push.mcap")
        assert "a device or a pipe" in refused(bag)
    (bag / "metadata.yaml").unlink()
    assert "Give a file in it, such as other.mcap" in refused(bag)


def test_a_cluster_gets_the_files_of_a_bag_and_no_others(tmp_path):
    bag = write_push_bag(tmp_path, "sqlite3", PUSH)
    (bag / "notes.txt").write_text("private")
    scene = load_scene("paper_both", {"force.file": str(bag), "duration": 0.01})
    parcel = cluster._pack(scene)
    assert sorted(parcel[1]) == ["force.rosbag2/metadata.yaml", "force.rosbag2/push.db3"]
    bag.rename(tmp_path / "gone")
    assert cluster._unpack_and_run(scene.model_dump(mode="json"), parcel).complete


@pytest.mark.parametrize("file", ["", "push.db3"])
def test_a_view_that_recurses_is_never_run(tmp_path, file):
    bag = write_push_bag(tmp_path, "sqlite3", PUSH)
    with closing(sqlite3.connect(bag / "push.db3")) as database, database:
        database.execute("DROP TABLE messages")
        database.execute(
            "CREATE VIEW Messages(id, topic_id, timestamp, data) AS WITH RECURSIVE n(i) AS "
            "(SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i, 1, i, x'00' FROM n"
        )
    assert "'Messages' in push.db3 is an SQL view" in refused(bag / file)
