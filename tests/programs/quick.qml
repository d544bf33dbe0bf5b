// Distance-field text, gradients, stencil clipping and a layer.
import QtQuick

Window {
    width: 320; height: 240; visible: true; color: "#203048"
    onFrameSwapped: console.log("frame shown")

    Rectangle {
        x: 30; y: 40; width: 150; height: 120; rotation: 12; clip: true
        gradient: Gradient { GradientStop { position: 0; color: "gold" } GradientStop { position: 1; color: "crimson" } }
        Text { x: 10; y: 30; text: "Stoneware"; font.pixelSize: 40 }
    }
    Item {
        x: 150; y: 90; width: 150; height: 130; opacity: 0.7; layer.enabled: true
        Repeater {
            model: 4
            Rectangle {
                x: 20 * index; y: 14 * index; width: 80; height: 80; radius: 24; antialiasing: true
                color: Qt.hsva(0.3 + index / 8, 0.7, 1, 1); border { width: 3; color: "white" }
            }
        }
    }
}
