"""Fuzzes the count of a drawing's blocks."""

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.inputs.geo.vector.block_count import BlockCount

BLOCKS = "0 SECTION 2 BLOCKS 0 BLOCK 2 a 0 LWPOLYLINE 10 1 42 0.5 0 ENDBLK 0 ENDSEC"
ENTITIES = "0 SECTION 2 ENTITIES 0 INSERT 2 a 70 5 71 5 0 MULTILEADER 341 1F 0 ENDSEC 0 EOF"
SEEDS = [
    f"0 BLOCK_RECORD 5 1F 2 a {BLOCKS} {ENTITIES}".replace(" ", "\n"),
    b"AutoCAD Binary DXF\r\n\x1a\0\0\0SECTION\0\2\0ENTITIES\0\0\0INSERT\0\2\0a\0\x46\0\5\0\0\0ENDSEC\0\0\0EOF\0",
]

fuzz("dxf_blocks", lambda data: BlockCount(as_file(data, "plan.dxf")).check_expanded(), SEEDS)
