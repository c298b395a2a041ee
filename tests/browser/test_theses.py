from pathlib import Path

DELIVERY = sorted((Path(__file__).resolve().parents[2] / "examples/theses").glob("library-*"))


def test_from_upload_to_search(page, start_server, own_home):
    from playwright.sync_api import expect

    page.goto(f"{start_server(own_home).url.rstrip('/')}/theses")
    page.get_by_role("link", name="上传论文数据").click()
    page.set_input_files("input[name=file]", DELIVERY)
    page.get_by_label("推荐主题和分类号").uncheck()
    page.get_by_role("button", name="上传并检查").click()
    expect(page.locator("#balance tr").last.locator("td")).to_have_text(["合计", "11", "6", "2", "2", "1"])
    page.get_by_text("学科与专业写反").click()
    expect(page.get_by_text("生物学;植物学")).to_be_visible()

    page.select_option("select[name=to]", "rec")
    page.get_by_role("button", name="生成下载文件").click()
    link = page.get_by_role("link", name="学位论文-rec.txt")
    expect(link).to_be_visible()
    with page.expect_download() as download:
        link.click()
    assert Path(download.value.path()).read_text("utf-8").count("<REC>") == 6

    page.get_by_role("button", name="发布到论文库").click()
    page.get_by_role("link", name="打开论文库").click()
    page.get_by_role("link", name="09农学").click()
    expect(page.locator(".thesis-brief tbody tr")).to_have_count(4)
    page.select_option("select[name=field]", "supervisor")
    page.get_by_label("检索词").fill("王五")
    page.keyboard.press("Enter")
    row = ["1", "氮肥用量对水稻产量的影响", "张三", "中国农业大学农学与生物技术学院", "李四 王五"]
    expect(page.locator(".thesis-brief tbody td")).to_have_text(row)

    page.get_by_role("link", name=row[1]).click()
    expect(page.locator("article")).to_contain_text("（P<0.05）")
    assert "20050001" not in page.content()
    page.get_by_role("link", name="每月访问量").click()
    expect(page.locator("tbody .number")).to_have_text(["1", "1"])
