# SPDX-License-Identifier: GPL-2.0
"""v4l2-compliance, Debian 13's and Debian 12's."""
import re
from itertools import product

import pytest

from .machine import at_full_level

# It gives a frame two seconds, and a source change one.
pytestmark = pytest.mark.alone

NODES = {"encoder": "$KAVC_ENC", "decoder": "$KAVC_DEC",
         "jpeg-encoder": "$KAVC_JPEG_ENC", "jpeg-decoder": "$KAVC_JPEG_DEC"}
CURRENT = ["uml", "debug", "latest"]

# A camera whose buffers are large enough for any node.
LOAD_VIVID = """
    for name in $(grep -vx vivid $KAVC_VIVID/order); do
        test -d /sys/module/${name//-/_} || insmod $KAVC_VIVID/$name.ko
    done
    test -d /sys/module/vivid ||
        insmod $KAVC_VIVID/vivid.ko node_types=1 vid_cap_nr=9
    v4l2-ctl -d /dev/video9 --set-fmt-video=width=1920,height=1080"""

# Debian 12's is older than the kernels' names for NV12 and its kin, and than a
# field of CREATE_BUFS. These fail with any driver.
RENAMED_FORMAT = (r"fmtdesc\.description mismatch: was 'Y/(UV|VU) 4:2:0', "
                  r"expected 'Y/(CbCr|CrCb) 4:2:0'")
NEW_FIELD = re.escape("check_0(crbufs.reserved, sizeof(crbufs.reserved))")
# The first ends the listing of formats, which later tests rely on.
UNLISTED_FORMAT = r".*not reported by ENUM_FMT"


def comply(guest, folder, arguments):
    """Returns the report, and its failures and warnings."""
    report = guest.shell(f"v4l2-compliance --no-progress {arguments} 2>&1",
                         folder, status=None).stdout
    print(report)
    return report, re.findall(r"(?:fail|warn): \S+\(\d+\): (.*)", report)


def assert_clean(report, findings):
    assert findings == []
    assert re.search(r"Total.*Failed: 0, Warnings: 0\n*$", report)


def assert_streams_cleanly(guest, folder, node, multiplanar):
    encoder = NODES[node].replace("DEC", "ENC")
    guest.shell(f"""v4l2-ctl -d {encoder} --stream-out-mmap --stream-mmap \
        --set-fmt-video-out=width=64,height=48 --stream-count=30 \
        --stream-to-hdr=framed""", folder)
    arguments = f"-d {NODES[node]} -s10"
    if node.endswith("decoder"):
        arguments += " --stream-from-hdr framed"
    # It takes a multi-planar mem2mem exporter for a single-planar one.
    if not multiplanar:
        arguments += f" --expbuf-device {NODES[node]}"
    elif guest.emulated:
        guest.shell(LOAD_VIVID, folder)
        arguments += " --expbuf-device /dev/video9"
    report, findings = comply(guest, folder, arguments)
    assert_clean(report, findings)
    assert ("Multiplanar" in report) == multiplanar
    assert re.search(r"test MMAP \(epoll.*\): OK\n", report)
    assert ("test DMABUF (select): OK\n" in report) == ("expbuf" in arguments)


@pytest.mark.full
@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize("multiplanar", [1, 0])
@pytest.mark.parametrize("kernel", CURRENT)
def test_current(boot, tmp_path, kernel, multiplanar, node):
    guest = boot(kernel, f"multiplanar={multiplanar}", clients="debian-13")
    assert_streams_cleanly(guest, tmp_path, node, multiplanar)


@pytest.mark.full
@pytest.mark.parametrize("coding", ["H263", "MPG4", "MPG2"])
def test_encoder_of_one_format(boot, tmp_path, coding):
    guest = boot("uml", f"codecs={coding}", clients="debian-13")
    report, findings = comply(guest, tmp_path, "-d $KAVC_ENC -s10")
    assert_clean(report, findings)
    assert re.search(r"test MMAP \(epoll.*\): OK\n", report)


@pytest.mark.full
@pytest.mark.parametrize("kernel", ["uml", "latest"])
def test_media_device_and_its_nodes(boot, tmp_path, kernel):
    guest = boot(kernel, "multiplanar=1", clients="debian-13")
    report, findings = comply(guest, tmp_path, "-m /dev/media0")
    assert_clean(report, findings)
    assert len(re.findall(r"^Total for kavc device", report, re.M)) == 5


# It streams the largest size too, which only native code does in time. So many
# large sessions in a row also show that the host's mappings do not run out.
# The formats after H.263 inherit its size, so they also get a run without it.
@pytest.mark.full
@pytest.mark.parametrize("node, codings", [
    ("$KAVC_ENC", ["H264", "H263", "MPG4", "MPG2"]),
    ("$KAVC_ENC", ["MPG4", "MPG2"]),
    ("$KAVC_JPEG_ENC", ["JPEG", "MJPG"])], ids=["video", "mpeg", "jpeg"])
def test_streaming_in_every_format(boot, tmp_path, node, codings):
    guest = boot("uml", f"codecs={','.join(codings)}", clients="debian-13")
    offered = re.findall(r"\]: '(.{4})'", guest.shell(
        f"v4l2-ctl -d {node} --list-formats-out", tmp_path).stdout)
    report, findings = comply(guest, tmp_path, f"-d {node} -f3")
    assert_clean(report, findings)
    assert set(re.findall(r"\t(.{4}) \(.* -> (.{4}) .*: OK$", report,
                          re.M)) == set(product(offered, codings))


@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize("multiplanar", [1, *at_full_level(0)])
def test_old_with_formats_that_it_knows(boot, tmp_path, multiplanar, node):
    guest = boot("stock-6.1", "formats=YU12,YUYV",
                 f"multiplanar={multiplanar}")
    assert_streams_cleanly(guest, tmp_path, node, multiplanar)


# No streaming: with its list of formats cut short, it takes H.264 for raw.
@pytest.mark.full
@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize("multiplanar", [1, 0])
@pytest.mark.parametrize("kernel, excuses", [
    ("stock-6.1", [RENAMED_FORMAT, UNLISTED_FORMAT]),
    ("uml", [RENAMED_FORMAT, UNLISTED_FORMAT, NEW_FIELD])],
    ids=["6.1", "6.12"])
def test_old_with_all_formats(boot, tmp_path, kernel, excuses, multiplanar,
                              node):
    guest = boot(kernel, f"multiplanar={multiplanar}")
    report, findings = comply(guest, tmp_path, f"-d {NODES[node]}")
    assert [text for text in findings
            if not re.fullmatch("|".join(excuses), text)] == []
    assert re.search(rf"Total.*Failed: {len(findings)}, Warnings: 0", report)
