"""Small files of every text format, and a solved instance, for the tests of this folder."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np

from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result

NAMES = ("=1+1", "<b>&", "侧板")
TEXTS = {
    "a.ins2D": "2\n20 10\n1 7 6 1 2 0\n2 4 5 1 1 30\n",
    "plain.txt": "20 10\n2\n7 6 9 2\n4 5 30 1\n",
    "thpack.txt": "2\n1 99\n10 8 6\n1\n1 4 0 3 1 2 1 5\n2 98\n9 9 9\n2\n1 4 0 3 0 2 1 5\n2 6 1 9 12 1 20\n",
    "b.2bp": " 1 PROBLEM CLASS\r\n 2 N. OF ITEMS\r\n 1 1 RELATIVE\r\n 10 20 HBIN,WBIN\r\n 6 7 H(I),I=1\r\n 5 4\r\n\r\n",
    "gen.txt": "***2D***\nItem[i].Length\tItem[i].Width\tItem[i].Demand\n****\n1\n20\t10\n2\n7\t6\t2\n4\t5\t1\n",
    "or.json": '{"Name":"n","Objects":[{"Length":20,"Height":10,"Stock":null,"Cost":200}],'
    '"Items":[{"Length":7,"Height":6,"Demand":0,"DemandMax":2,"Value":9}]}',
    "own.json": '{"format":"packviz-instance","version":1,"goal":"bins","unit":"mm","rules":{"kerf":0.1,"trim":1},'
    '"containers":[{"size":[20,10],"count":4,"cost":6.5}],"items":[{"name":"A","size":[7.25,6],"rotation":["yx"]}]}',
    "solver.csv": "ID,X,Y,Z,ROTATION_XYZ,ROTATION_YXZ,COPIES\n0,4,3,2,1,1,5\n",
    "cut.csv": 'Parts (mm)\nName;Length;Width;Thickness;Qty;Material;Grain\nA;1.200,5;11 1/4";18;2;Oak;length\n'
    "Total;;;;2\nStock\nLength;Width;Qty;Price\n2440;1220;3;45,50\n",
    "cargo.csv": "Type,Name,Size (cm),Qty,Weight (lb),Stackable,Order\nbin,Van,300x170x160,1,900,,\n"
    'item,"A, b",60x40x35,5,8,no,7\n',
    "packing.csv": "Ctn No;Qty;Pcs/ctn;G.W. (kg);Size (cm)\n1-5;60;12;700;60x40x35\n6;7;7;3;9x9x9\n6;2;2;4;9x9x9\n"
    "Total;69;;707\n",
    "cases.csv": "Type,Units,Case pack,L,W,H,Unit weight,Total weight\nPallet,24,12,120,80,90,1,50\n",
    "grouped.csv": "Material;Dekor;Height;Width;Depth;Qty;Grain;;Stock\nOak 18mm;A;720;18;560;2;yes\n"
    ";dto.;18;564;540;3\n",
    "beside.csv": "Oak 18 mm;;;;Stock\nSize (W x L);Qty;Name;;L;W;Qty;Material\n5x7;2;A;;20;10;3;18mm oak\n",
    "bare.tsv": "Side\t720\t560\t2\nShelf\t412.5\t300\t1\n",
}


def coded_result():
    """`cut_result` with fields of version 2."""
    result = cut_result()
    items = tuple(replace(item, code=f"P-{n:03}") for n, item in enumerate(result.instance.items))
    return replace(result, instance=replace(result.instance, items=items, weight_unit="lb"))


def cut_result():
    """Three awkwardly named parts on a trimmed sheet, and one that is too large. The tick is 0.5."""
    items = [Item((F("7.5"), 6), name=name) for name in NAMES] + [Item((99, 99))]
    instance = Instance((Container((30, 12), name="@sheet"),), tuple(items), Rules(1, 1), "bins", "Shelf", "mm")
    boxes = np.array([[0, 2, 2, 15, 12], [1, 19, 2, 12, 15], [2, 33, 2, 15, 12]])
    trace = Trace("a0", {"share": 0.25}, np.array([1, 3]), {1: {"sentence": "Two.", "scores": {"k": 0.5}}}, {"a": [1]})
    return Result(instance, (Layout(0, boxes, trace),), "a0", 7, 0.25, 360, {"share": 0.25})
